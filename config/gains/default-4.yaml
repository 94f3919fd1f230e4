# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0664
    kappa: 0.5269
    beta: [0.3475, 0.1455, 0.1165, 0.1583]
    gap_curve: 0.0
    stretch: 0.6167
    gap_memory: 1.1225
    trend: 0.1643
    lift: 1.4344
    catch_up: 0.7861
    catch_up_from: 1.6508
    brake_alpha: 0.0336
    brake_kappa: 1.5035
    brake_beta: [0.1229, 0.074, 0.0498, 0.3118]
    brake_trend: 0.6303
    ease: 0.6075
    jerk_limit: 2.1449
