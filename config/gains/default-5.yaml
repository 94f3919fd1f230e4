# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1057
    kappa: 0.52
    beta: [0.2244, 0.0146, 0.09, 0.1169, 0.0649]
    stretch: 0.649
    lift: 1.4202
    catch_up: 0.807
    catch_up_from: 1.8011
    brake_alpha: 0.0145
    brake_kappa: 2.164
    brake_beta: [0.0, 0.0772, 0.0517, 0.1327, 0.0999]
    ease: 0.5958
    jerk_limit: 0.0
    buffer: 0.5757
    acc_brake_beta: 0.2919
