# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0416
    kappa: 0.75
    beta: [0.7384]
    gap_curve: 0.0596
    stretch: 0.0
    gap_memory: 0.0
    trend: 0.0
    lift: 0.0
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.0652
    brake_kappa: 1.6907
    brake_beta: [0.4053]
    brake_trend: 0.0
    ease: 0.3985
    jerk_limit: 2.3579
