# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1088
    kappa: 0.52
    beta: [0.1713, 0.1289, 0.1998]
    stretch: 0.7899
    lift: 1.3344
    catch_up: 0.769
    catch_up_from: 1.8215
    brake_alpha: 0.0156
    brake_kappa: 2.1692
    brake_beta: [0.0, 0.1306, 0.2205]
    ease: 0.6156
    jerk_limit: 0.0
    buffer: 0.5772
    acc_brake_beta: 0.3029
