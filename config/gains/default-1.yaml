# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1428
    kappa: 0.52
    beta: [0.5067]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.8131
    catch_up_from: 1.8018
    brake_alpha: 0.0164
    brake_kappa: 2.2355
    brake_beta: [0.6116]
    ease: 0.5897
    jerk_limit: 0.0
    buffer: 0.5996
    acc_brake_beta: 0.0
