# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1007
    kappa: 0.6151
    beta: [0.9978]
    stretch: 0.0
    lift: 0.0
    catch_up: 0.25
    catch_up_from: 1.6329
    brake_alpha: 0.0219
    brake_kappa: 1.5754
    brake_beta: [0.4517]
    ease: 0.528
    jerk_limit: 2.6104
    buffer: 0.5503
    acc_brake_beta: 0.0
