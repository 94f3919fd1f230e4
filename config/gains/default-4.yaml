# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1411
    kappa: 0.5202
    beta: [0.2863, 0.1054, 0.0389, 0.1214]
    stretch: 0.5409
    lift: 1.4206
    catch_up: 0.7649
    catch_up_from: 1.7609
    brake_alpha: 0.0124
    brake_kappa: 2.1613
    brake_beta: [0.0, 0.0203, 0.164, 0.1437]
    ease: 0.5712
    jerk_limit: 0.0
    buffer: 0.6362
    acc_brake_beta: 0.2923
