# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0606
    kappa: 0.5221
    beta: [0.2913, 0.1093, 0.0423, 0.0281, 0.1505, 0.0912]
    gap_curve: 0.0
    stretch: 0.8638
    gap_memory: 1.0056
    trend: 0.3114
    lift: 1.8968
    catch_up: 0.75
    catch_up_from: 1.7131
    brake_alpha: 0.0335
    brake_kappa: 1.4771
    brake_beta: [0.1119, 0.0901, 0.1553, 0.1297, 0.117, 0.1614]
    brake_trend: 0.5369
    ease: 0.5982
    jerk_limit: 1.9712
