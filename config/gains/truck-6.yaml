# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0923
    kappa: 0.52
    beta: [0.1723, 0.1839, 0.1142, 0.301, 0.1767, 0.1558]
    gap_curve: 0.04
    stretch: 0.3278
    gap_memory: 0.0
    trend: 0.0146
    lift: 2.0881
    catch_up: 0.6035
    catch_up_from: 1.8997
    brake_alpha: 0.0653
    brake_kappa: 0.7943
    brake_beta: [0.1053, 0.0542, 0.093, 0.1205, 0.13, 0.1617]
    brake_trend: 0.5896
    ease: 0.4576
    jerk_limit: 2.1486
