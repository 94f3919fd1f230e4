# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1416
    kappa: 0.5202
    beta: [0.2671, 0.0471, 0.0405, 0.0715, 0.0697, 0.0407]
    stretch: 0.7961
    lift: 1.3534
    catch_up: 0.8458
    catch_up_from: 1.7888
    brake_alpha: 0.015
    brake_kappa: 2.1208
    brake_beta: [0.0002, 0.0, 0.0394, 0.0723, 0.1374, 0.1077]
    ease: 0.5725
    jerk_limit: 0.0
    buffer: 0.5831
    acc_brake_beta: 0.3077
