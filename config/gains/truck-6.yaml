# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0416
    kappa: 0.7502
    beta: [0.0, 0.4169, 0.2774, 0.0368, 0.0, 0.0]
    gap_curve: 0.0596
    stretch: 0.4602
    gap_memory: 2.1152
    trend: 0.0457
    lift: 1.7241
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7
    brake_beta: [0.0, 0.0023, 0.0, 0.1894, 0.0568, 0.1801]
    brake_trend: 0.0222
    ease: 0.3778
    jerk_limit: 2.6329
