# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.108
    kappa: 0.5202
    beta: [0.5025]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.8004
    catch_up_from: 1.8055
    brake_alpha: 0.0169
    brake_kappa: 2.254
    brake_beta: [0.6313]
    ease: 0.5969
    jerk_limit: 0.0
    buffer: 0.6007
    acc_brake_beta: 0.0
