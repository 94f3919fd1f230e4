/**:
  ros__parameters:
    alpha: 0.0865
    kappa: 0.53
    beta: [0.1, 0.55]
    gap_curve: 0.0
    stretch: 0.37
    gap_memory: 1.55
    trend: 0.11
    lift: 0.7
    catch_up: 0.42
    catch_up_from: 1.6
    brake_alpha: 0.027
    brake_kappa: 1.3
    brake_beta: [0.0, 0.38]
    brake_trend: 0.38
    ease: 0.5
    jerk_limit: 2.7
    smoothing: 0.04
    buffer: 0.56
    acc_brake_beta: 0.2
