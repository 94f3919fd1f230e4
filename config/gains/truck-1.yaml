# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0794
    kappa: 0.52
    beta: [0.9528]
    gap_curve: 0.04
    stretch: 0.0
    gap_memory: 0.0
    trend: 0.0
    lift: 0.0
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.0644
    brake_kappa: 1.6329
    brake_beta: [0.5089]
    brake_trend: 0.0
    ease: 0.4649
    jerk_limit: 2.4228
