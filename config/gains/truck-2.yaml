# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1078
    kappa: 0.6058
    beta: [0.2194, 0.5786]
    stretch: 0.4415
    lift: 0.4488
    catch_up: 0.25
    catch_up_from: 1.8907
    brake_alpha: 0.0245
    brake_kappa: 1.3969
    brake_beta: [0.0157, 0.304]
    ease: 0.6441
    jerk_limit: 2.5122
    buffer: 0.4808
    acc_brake_beta: 0.2396
