# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0854
    kappa: 0.52
    beta: [0.4155, 0.4041]
    gap_curve: 0.0
    stretch: 0.2073
    gap_memory: 2.2375
    trend: 0.2756
    lift: 1.5033
    catch_up: 0.7969
    catch_up_from: 1.549
    brake_alpha: 0.0404
    brake_kappa: 1.5844
    brake_beta: [0.0121, 0.3437]
    brake_trend: 0.8702
    ease: 0.617
    jerk_limit: 2.2057
