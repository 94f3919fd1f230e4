# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.0832
    kappa: 0.5788
    beta: [0.0, 0.2192, 0.0759, 0.44, 0.0, 0.1303]
    stretch: 1.4145
    lift: 2.7991
    catch_up: 0.7831
    catch_up_from: 1.7515
    brake_alpha: 0.0241
    brake_kappa: 2.1533
    brake_beta: [0.0, 0.0, 0.0387, 0.0245, 0.2511, 0.2563]
    ease: 0.7883
    jerk_limit: 0.0
    buffer: 0.5293
    acc_brake_beta: 0.3621
