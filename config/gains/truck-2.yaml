# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0405
    kappa: 0.75
    beta: [0.2985, 0.418]
    gap_curve: 0.0596
    stretch: 0.557
    gap_memory: 2.0128
    trend: 0.0
    lift: 3.554
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.0109
    brake_kappa: 2.1639
    brake_beta: [0.0, 0.2268]
    brake_trend: 0.6412
    ease: 0.3701
    jerk_limit: 2.392
