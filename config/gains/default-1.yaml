# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1363
    kappa: 0.52
    beta: [0.4967]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.8024
    catch_up_from: 1.7933
    brake_alpha: 0.0171
    brake_kappa: 2.2564
    brake_beta: [0.6006]
    ease: 0.5829
    jerk_limit: 0.0
    buffer: 0.6335
    acc_brake_beta: 0.0
