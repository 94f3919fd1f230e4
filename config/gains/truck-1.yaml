# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1536
    kappa: 0.5256
    beta: [0.8127]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.8338
    catch_up_from: 1.9
    brake_alpha: 0.0277
    brake_kappa: 3.1493
    brake_beta: [0.534]
    ease: 0.6379
    jerk_limit: 0.0
    buffer: 0.575
    acc_brake_beta: 0.0
