# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0403
    kappa: 0.52
    beta: [0.2878, 0.1945]
    gap_curve: 0.04
    stretch: 0.4817
    gap_memory: 0.8896
    trend: 0.0
    lift: 2.7604
    catch_up: 0.6
    catch_up_from: 1.8974
    brake_alpha: 0.0806
    brake_kappa: 0.7
    brake_beta: [0.0, 0.2744]
    brake_trend: 0.6685
    ease: 0.3985
    jerk_limit: 2.1699
