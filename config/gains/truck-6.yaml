# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1461
    kappa: 0.5616
    beta: [0.26, 0.1786, 0.0, 0.1344, 0.092, 0.131]
    stretch: 0.5286
    lift: 1.1536
    catch_up: 0.8268
    catch_up_from: 1.9
    brake_alpha: 0.024
    brake_kappa: 1.9976
    brake_beta: [0.0, 0.0, 0.0, 0.0491, 0.0738, 0.2494]
    ease: 0.8
    jerk_limit: 0.0
    buffer: 0.3925
    acc_brake_beta: 0.2959
