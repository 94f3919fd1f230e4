# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1381
    kappa: 0.52
    beta: [0.1724, 0.1623, 0.1909]
    stretch: 0.704
    lift: 1.3019
    catch_up: 0.7769
    catch_up_from: 1.7867
    brake_alpha: 0.0153
    brake_kappa: 2.1543
    brake_beta: [0.0, 0.1377, 0.2056]
    ease: 0.5892
    jerk_limit: 0.0
    buffer: 0.5852
    acc_brake_beta: 0.2922
