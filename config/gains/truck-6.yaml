# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1118
    kappa: 0.6244
    beta: [0.3834, 0.1242, 0.107, 0.0761, 0.0393, 0.0927]
    stretch: 0.3288
    lift: 0.5048
    catch_up: 0.3093
    catch_up_from: 1.7466
    brake_alpha: 0.0193
    brake_kappa: 1.2907
    brake_beta: [0.0, 0.0713, 0.0924, 0.0543, 0.0701, 0.0445]
    ease: 0.5287
    jerk_limit: 2.4573
    buffer: 0.4212
    acc_brake_beta: 0.2642
