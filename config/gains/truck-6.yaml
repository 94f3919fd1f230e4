# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0422
    kappa: 0.75
    beta: [0.0748, 0.342, 0.1803, 0.1197, 0.0093, 0.0]
    gap_curve: 0.0596
    stretch: 0.388
    gap_memory: 1.2228
    trend: 0.0344
    lift: 2.1202
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7882
    brake_beta: [0.0113, 0.0, 0.042, 0.1401, 0.0488, 0.1814]
    brake_trend: 0.0546
    ease: 0.3436
    jerk_limit: 2.5053
