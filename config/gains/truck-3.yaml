# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1087
    kappa: 0.5482
    beta: [0.0656, 0.2832, 0.4977]
    stretch: 0.7345
    lift: 0.6411
    catch_up: 0.7475
    catch_up_from: 1.8564
    brake_alpha: 0.0264
    brake_kappa: 1.8755
    brake_beta: [0.0, 0.0082, 0.3986]
    ease: 0.8
    jerk_limit: 0.0
    buffer: 0.649
    acc_brake_beta: 0.0326
