# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.1111
    kappa: 0.52
    beta: [0.3877, 0.4017]
    gap_curve: 0.0
    stretch: 0.1257
    gap_memory: 1.2712
    trend: 0.3462
    lift: 1.5614
    catch_up: 0.8052
    catch_up_from: 1.5533
    brake_alpha: 0.0384
    brake_kappa: 1.6083
    brake_beta: [0.0024, 0.3453]
    brake_trend: 0.8626
    ease: 0.6089
    jerk_limit: 2.1948
