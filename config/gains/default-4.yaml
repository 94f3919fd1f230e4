# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1069
    kappa: 0.52
    beta: [0.2682, 0.0741, 0.0908, 0.0867]
    stretch: 0.6998
    lift: 1.4213
    catch_up: 0.7823
    catch_up_from: 1.7751
    brake_alpha: 0.014
    brake_kappa: 2.2477
    brake_beta: [0.0, 0.0564, 0.1549, 0.1352]
    ease: 0.5684
    jerk_limit: 0.0
    buffer: 0.5844
    acc_brake_beta: 0.2989
