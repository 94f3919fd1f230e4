# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0415
    kappa: 0.7508
    beta: [0.0624, 0.3759, 0.2352, 0.0608, 0.0, 0.0]
    gap_curve: 0.0597
    stretch: 0.3609
    gap_memory: 2.263
    trend: 0.0
    lift: 2.2207
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7097
    brake_beta: [0.0, 0.0029, 0.0, 0.1817, 0.0012, 0.2221]
    brake_trend: 0.0406
    ease: 0.38
    jerk_limit: 2.3357
