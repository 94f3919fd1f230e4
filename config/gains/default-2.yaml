# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1413
    kappa: 0.5214
    beta: [0.1922, 0.3251]
    stretch: 0.5429
    lift: 1.2059
    catch_up: 0.8189
    catch_up_from: 1.7872
    brake_alpha: 0.0159
    brake_kappa: 2.1725
    brake_beta: [0.0, 0.3353]
    ease: 0.5203
    jerk_limit: 0.0
    buffer: 0.6461
    acc_brake_beta: 0.2864
