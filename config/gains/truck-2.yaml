# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0373
    kappa: 0.75
    beta: [0.2869, 0.3718]
    gap_curve: 0.0596
    stretch: 0.592
    gap_memory: 0.8653
    trend: 0.0
    lift: 3.5169
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.0278
    brake_kappa: 1.3027
    brake_beta: [0.0021, 0.2596]
    brake_trend: 0.6056
    ease: 0.3966
    jerk_limit: 2.4928
