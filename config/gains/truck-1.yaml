# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.0986
    kappa: 0.5681
    beta: [0.7984]
    stretch: 0.0
    lift: 0.0
    catch_up: 1.0607
    catch_up_from: 1.9
    brake_alpha: 0.0428
    brake_kappa: 4.1956
    brake_beta: [0.6893]
    ease: 0.8
    jerk_limit: 0.0
    buffer: 1.0918
    acc_brake_beta: 0.0
