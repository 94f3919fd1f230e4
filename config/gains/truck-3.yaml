# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1817
    kappa: 0.5292
    beta: [0.2621, 0.3728, 0.3491]
    stretch: 0.0
    lift: 0.5034
    catch_up: 0.5882
    catch_up_from: 1.8881
    brake_alpha: 0.0236
    brake_kappa: 1.8955
    brake_beta: [0.0, 0.0, 0.4996]
    ease: 0.748
    jerk_limit: 0.0
    buffer: 0.3702
    acc_brake_beta: 0.1642
