# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1244
    kappa: 0.5288
    beta: [0.2544, 0.5014]
    stretch: 0.3396
    lift: 0.5089
    catch_up: 0.25
    catch_up_from: 1.7188
    brake_alpha: 0.0152
    brake_kappa: 1.353
    brake_beta: [0.0, 0.2517]
    ease: 0.4599
    jerk_limit: 2.6639
    buffer: 0.541
    acc_brake_beta: 0.256
