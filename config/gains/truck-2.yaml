# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0407
    kappa: 0.75
    beta: [0.244, 0.4635]
    gap_curve: 0.0596
    stretch: 0.2715
    gap_memory: 1.8033
    trend: 0.0
    lift: 3.339
    catch_up: 0.6
    catch_up_from: 1.9
    brake_alpha: 0.0119
    brake_kappa: 2.2981
    brake_beta: [0.0198, 0.2306]
    brake_trend: 0.6478
    ease: 0.3861
    jerk_limit: 2.2737
