# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1395
    kappa: 0.52
    beta: [0.1823, 0.3377]
    stretch: 0.5749
    lift: 1.1069
    catch_up: 0.8116
    catch_up_from: 1.7863
    brake_alpha: 0.0151
    brake_kappa: 2.2009
    brake_beta: [0.0, 0.344]
    ease: 0.5615
    jerk_limit: 0.0
    buffer: 0.61
    acc_brake_beta: 0.2886
