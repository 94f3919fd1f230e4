/**:
  ros__parameters:
    alpha: 0.1423
    kappa: 0.52
    beta: [0.177, 0.113, 0.21]
    stretch: 0.7428
    lift: 1.277
    catch_up: 0.8
    catch_up_from: 1.8
    brake_alpha: 0.015
    brake_kappa: 2.15
    brake_beta: [0.0, 0.1068, 0.2216]
    ease: 0.6188
    buffer: 0.62
    acc_brake_beta: 0.3084
