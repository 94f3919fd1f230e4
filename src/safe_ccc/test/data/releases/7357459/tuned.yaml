# Tuned by the energy method in the default profile, on synthetic_1.
/**:
  ros__parameters:
    alpha: 0.206
    kappa: 0.5606
    beta: [0.0, 0.1629, 0.2344]
    gap_curve: 0.0
    stretch: 0.9114
    gap_memory: 1.8885
    trend: 0.3154
    lift: 1.7971
    catch_up: 0.8051
    catch_up_from: 1.6531
    brake_alpha: 0.0462
    brake_kappa: 1.2288
    brake_beta: [0.1161, 0.0279, 0.2636]
    brake_trend: 0.7637
    ease: 0.5468
    jerk_limit: 2.0263
