# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1289
    kappa: 0.6157
    beta: [0.3897, 0.2597, 0.2364]
    stretch: 0.3581
    lift: 0.767
    catch_up: 0.25
    catch_up_from: 1.8207
    brake_alpha: 0.022
    brake_kappa: 1.5612
    brake_beta: [0.0, 0.1694, 0.1933]
    ease: 0.6995
    jerk_limit: 2.7116
    buffer: 0.4281
    acc_brake_beta: 0.2638
