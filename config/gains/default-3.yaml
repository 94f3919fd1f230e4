# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.1059
    kappa: 0.52
    beta: [0.3119, 0.2124, 0.1162]
    gap_curve: 0.0
    stretch: 0.6827
    trend: 0.3688
    lift: 1.3337
    catch_up: 0.8106
    catch_up_from: 1.5136
    brake_alpha: 0.0321
    brake_kappa: 1.9783
    brake_beta: [0.0, 0.3414, 0.1604]
    brake_trend: 0.7283
    ease: 0.6697
    jerk_limit: 2.4744
