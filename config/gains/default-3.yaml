# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1253
    kappa: 0.5339
    beta: [0.2311, 0.1743, 0.3525]
    gap_curve: 0.0
    stretch: 0.3653
    gap_memory: 1.151
    trend: 0.1045
    lift: 0.5238
    catch_up: 0.252
    catch_up_from: 1.6934
    brake_alpha: 0.0173
    brake_kappa: 1.4029
    brake_beta: [0.0, 0.1371, 0.1552]
    brake_trend: 0.2884
    ease: 0.4743
    jerk_limit: 2.6122
    smoothing: 0.0603
    buffer: 0.5204
    acc_brake_beta: 0.2842
