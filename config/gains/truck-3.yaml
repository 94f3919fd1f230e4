# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0411
    kappa: 0.75
    beta: [0.2491, 0.3137, 0.1624]
    gap_curve: 0.0596
    stretch: 0.351
    gap_memory: 2.3652
    trend: 0.0624
    lift: 1.0913
    catch_up: 0.6002
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7089
    brake_beta: [0.0, 0.0036, 0.1991]
    brake_trend: 0.3829
    ease: 0.3074
    jerk_limit: 1.8473
