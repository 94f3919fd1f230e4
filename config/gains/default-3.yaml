# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1495
    kappa: 0.52
    beta: [0.1784, 0.1416, 0.2052]
    stretch: 0.6724
    lift: 1.2086
    catch_up: 0.7627
    catch_up_from: 1.8297
    brake_alpha: 0.0151
    brake_kappa: 2.1235
    brake_beta: [0.0, 0.144, 0.1992]
    ease: 0.5937
    jerk_limit: 0.0
    buffer: 0.6375
    acc_brake_beta: 0.2893
