# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1038
    kappa: 0.52
    beta: [0.1987, 0.3071]
    stretch: 0.7216
    lift: 1.1793
    catch_up: 0.8252
    catch_up_from: 1.7841
    brake_alpha: 0.0156
    brake_kappa: 2.1692
    brake_beta: [0.0, 0.3431]
    ease: 0.579
    jerk_limit: 0.0
    buffer: 0.6093
    acc_brake_beta: 0.305
