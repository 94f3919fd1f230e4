# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0697
    kappa: 0.5275
    beta: [0.3682, 0.0579, 0.1136, 0.0671, 0.1189, 0.0923]
    gap_curve: 0.0
    stretch: 0.5803
    gap_memory: 1.9098
    trend: 0.1221
    lift: 1.7328
    catch_up: 0.8048
    catch_up_from: 1.6715
    brake_alpha: 0.0495
    brake_kappa: 1.3177
    brake_beta: [0.1058, 0.1576, 0.1771, 0.1761, 0.1138, 0.1167]
    brake_trend: 0.6095
    ease: 0.5194
    jerk_limit: 1.7313
