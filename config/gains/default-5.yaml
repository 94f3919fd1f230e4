# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1291
    kappa: 0.52
    beta: [0.251, 0.0114, 0.0768, 0.0887, 0.0937]
    stretch: 0.6427
    lift: 1.2317
    catch_up: 0.8463
    catch_up_from: 1.8207
    brake_alpha: 0.0138
    brake_kappa: 2.2417
    brake_beta: [0.0, 0.0772, 0.0511, 0.1177, 0.1142]
    ease: 0.5646
    jerk_limit: 0.0
    buffer: 0.6248
    acc_brake_beta: 0.3017
