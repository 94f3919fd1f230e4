# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1389
    kappa: 0.5261
    beta: [0.224, 0.0715, 0.0332, 0.0933, 0.0616, 0.032]
    stretch: 0.7141
    lift: 1.3268
    catch_up: 0.876
    catch_up_from: 1.8311
    brake_alpha: 0.0144
    brake_kappa: 2.1883
    brake_beta: [0.0001, 0.0545, 0.0532, 0.0965, 0.0723, 0.0633]
    ease: 0.5582
    jerk_limit: 0.0
    buffer: 0.5954
    acc_brake_beta: 0.3116
