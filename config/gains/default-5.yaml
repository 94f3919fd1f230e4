# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.067
    kappa: 0.5237
    beta: [0.3639, 0.0908, 0.046, 0.1146, 0.1709]
    gap_curve: 0.0
    stretch: 0.8325
    gap_memory: 1.1203
    trend: 0.2659
    lift: 1.9069
    catch_up: 0.7695
    catch_up_from: 1.7267
    brake_alpha: 0.0404
    brake_kappa: 1.4734
    brake_beta: [0.1237, 0.1146, 0.0935, 0.263, 0.182]
    brake_trend: 0.5266
    ease: 0.6089
    jerk_limit: 1.8602
