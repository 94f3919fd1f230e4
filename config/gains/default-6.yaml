# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1071
    kappa: 0.52
    beta: [0.2501, 0.0443, 0.0429, 0.0421, 0.0718, 0.0481]
    stretch: 0.8434
    lift: 1.4285
    catch_up: 0.8235
    catch_up_from: 1.8072
    brake_alpha: 0.015
    brake_kappa: 2.1448
    brake_beta: [0.0, 0.0042, 0.0318, 0.0952, 0.126, 0.0988]
    ease: 0.5784
    jerk_limit: 0.0
    buffer: 0.5937
    acc_brake_beta: 0.309
