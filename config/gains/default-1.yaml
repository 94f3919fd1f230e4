# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1259
    kappa: 0.529
    beta: [0.8335]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.2662
    catch_up_from: 1.6916
    brake_alpha: 0.0196
    brake_kappa: 1.3148
    brake_beta: [0.5295]
    ease: 0.4911
    jerk_limit: 2.6703
    buffer: 0.5051
    acc_brake_beta: 0.0
