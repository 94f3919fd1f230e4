# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1267
    kappa: 0.5301
    beta: [0.2633, 0.1365, 0.1171, 0.1403, 0.1087]
    stretch: 0.2889
    lift: 0.604
    catch_up: 0.25
    catch_up_from: 1.6767
    brake_alpha: 0.0163
    brake_kappa: 1.4272
    brake_beta: [0.0021, 0.072, 0.0715, 0.1001, 0.0785]
    ease: 0.4651
    jerk_limit: 2.527
    buffer: 0.4971
    acc_brake_beta: 0.2548
