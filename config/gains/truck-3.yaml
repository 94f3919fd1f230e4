# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.041
    kappa: 0.7507
    beta: [0.3421, 0.1684, 0.2113]
    gap_curve: 0.0597
    stretch: 0.2684
    gap_memory: 2.597
    trend: 0.0
    lift: 2.7409
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.01
    brake_kappa: 0.7005
    brake_beta: [0.0, 0.1337, 0.0704]
    brake_trend: 0.5687
    ease: 0.38
    jerk_limit: 2.0719
