# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1439
    kappa: 0.52
    beta: [0.2748, 0.0918, 0.0764, 0.1106]
    stretch: 0.5803
    lift: 1.4562
    catch_up: 0.7645
    catch_up_from: 1.7943
    brake_alpha: 0.0135
    brake_kappa: 2.2329
    brake_beta: [0.0, 0.0316, 0.1538, 0.1528]
    ease: 0.5699
    jerk_limit: 0.0
    buffer: 0.5948
    acc_brake_beta: 0.298
