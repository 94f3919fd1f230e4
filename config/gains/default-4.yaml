# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1266
    kappa: 0.5332
    beta: [0.3576, 0.103, 0.1477, 0.1659]
    stretch: 0.3734
    lift: 0.6749
    catch_up: 0.2707
    catch_up_from: 1.7376
    brake_alpha: 0.0172
    brake_kappa: 1.2567
    brake_beta: [0.0, 0.0549, 0.1196, 0.1206]
    ease: 0.4771
    jerk_limit: 2.6061
    buffer: 0.5224
    acc_brake_beta: 0.2149
