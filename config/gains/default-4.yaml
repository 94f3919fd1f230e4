# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0621
    kappa: 0.5336
    beta: [0.3414, 0.1516, 0.0787, 0.1882]
    gap_curve: 0.0
    stretch: 0.4825
    gap_memory: 1.8
    trend: 0.2254
    lift: 1.47
    catch_up: 0.7762
    catch_up_from: 1.6385
    brake_alpha: 0.0401
    brake_kappa: 1.385
    brake_beta: [0.1297, 0.0615, 0.0706, 0.322]
    brake_trend: 0.6137
    ease: 0.5586
    jerk_limit: 2.0594
