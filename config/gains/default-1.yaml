# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.2411
    kappa: 0.52
    beta: [0.679]
    gap_curve: 0.0
    stretch: 0.0
    gap_memory: 0.0
    trend: 0.0
    lift: 0.0
    catch_up: 0.801
    catch_up_from: 1.5931
    brake_alpha: 0.0226
    brake_kappa: 1.6339
    brake_beta: [0.5004]
    brake_trend: 0.0
    ease: 0.4685
    jerk_limit: 2.2172
