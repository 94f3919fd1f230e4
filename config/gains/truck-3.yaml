# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0412
    kappa: 0.7514
    beta: [0.3257, 0.1675, 0.2363]
    gap_curve: 0.0597
    stretch: 0.2929
    gap_memory: 1.3073
    trend: 0.0121
    lift: 2.3162
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7137
    brake_beta: [0.0, 0.0062, 0.2083]
    brake_trend: 0.3608
    ease: 0.3658
    jerk_limit: 1.7044
