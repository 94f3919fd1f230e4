# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.0707
    kappa: 0.5276
    beta: [0.3047, 0.6912]
    stretch: 0.937
    lift: 1.7078
    catch_up: 0.3091
    catch_up_from: 1.9
    brake_alpha: 0.0256
    brake_kappa: 3.0346
    brake_beta: [0.0, 0.3801]
    ease: 0.8
    jerk_limit: 0.0
    buffer: 0.6751
    acc_brake_beta: 0.0058
