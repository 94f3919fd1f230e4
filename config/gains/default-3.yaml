# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1003
    kappa: 0.5317
    beta: [0.1857, 0.2429, 0.2851]
    gap_curve: 0.0
    stretch: 0.252
    gap_memory: 1.4508
    trend: 0.1155
    lift: 0.786
    catch_up: 0.3415
    catch_up_from: 1.6219
    brake_alpha: 0.0229
    brake_kappa: 1.2666
    brake_beta: [0.0, 0.1581, 0.1608]
    brake_trend: 0.2598
    ease: 0.4761
    jerk_limit: 2.5861
    smoothing: 0.0603
    buffer: 0.5516
    acc_brake_beta: 0.2388
