# Tuned by the grid method in the default profile, on wave.
/**:
  ros__parameters:
    alpha: 0.4
    kappa: 0.6
    beta: [0.0, 0.4]
    gap_curve: 0.0
    stretch: 0.0
    gap_memory: 0.0
    trend: 0.0
    lift: 0.0
    catch_up: 0.0
    catch_up_from: 1.5
    brake_alpha: 0.0
    brake_kappa: 0.0
    brake_beta: [0.0]
    brake_trend: 0.0
    ease: 0.0
    jerk_limit: 0.0
