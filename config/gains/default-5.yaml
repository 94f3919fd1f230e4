# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1412
    kappa: 0.52
    beta: [0.2346, 0.0266, 0.0843, 0.1132, 0.0781]
    stretch: 0.5981
    lift: 1.375
    catch_up: 0.8179
    catch_up_from: 1.7857
    brake_alpha: 0.0138
    brake_kappa: 2.1956
    brake_beta: [0.0, 0.0585, 0.0493, 0.1146, 0.1321]
    ease: 0.5833
    jerk_limit: 0.0
    buffer: 0.5847
    acc_brake_beta: 0.2899
