# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1397
    kappa: 0.52
    beta: [0.1605, 0.3287]
    stretch: 0.5717
    lift: 1.0453
    catch_up: 0.7835
    catch_up_from: 1.758
    brake_alpha: 0.016
    brake_kappa: 2.1646
    brake_beta: [0.0, 0.3251]
    ease: 0.5799
    jerk_limit: 0.0
    buffer: 0.6369
    acc_brake_beta: 0.272
