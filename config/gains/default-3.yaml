# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.131
    kappa: 0.5402
    beta: [0.2482, 0.1645, 0.3827]
    gap_curve: 0.0
    stretch: 0.4073
    gap_memory: 1.5348
    trend: 0.1186
    lift: 0.4258
    catch_up: 0.25
    catch_up_from: 1.7149
    brake_alpha: 0.0171
    brake_kappa: 1.4563
    brake_beta: [0.0, 0.1201, 0.1663]
    brake_trend: 0.3123
    ease: 0.4856
    jerk_limit: 2.544
    smoothing: 0.0837
    buffer: 0.535
    acc_brake_beta: 0.2428
