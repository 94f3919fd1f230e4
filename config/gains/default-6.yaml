# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1202
    kappa: 0.5318
    beta: [0.3155, 0.0766, 0.0856, 0.0395, 0.1664, 0.1177]
    gap_curve: 0.0
    stretch: 0.2916
    gap_memory: 1.2349
    trend: 0.0256
    lift: 0.5392
    catch_up: 0.25
    catch_up_from: 1.7349
    brake_alpha: 0.0199
    brake_kappa: 1.2145
    brake_beta: [0.0001, 0.0617, 0.1368, 0.0512, 0.0768, 0.0413]
    brake_trend: 0.2716
    ease: 0.4972
    jerk_limit: 2.1865
    smoothing: 0.0775
    buffer: 0.5134
    acc_brake_beta: 0.1985
