# Tuned by the energy method in the default profile, on synthetic_1.
/**:
  ros__parameters:
    alpha: 0.1366
    kappa: 0.5347
    beta: [0.0342, 0.2242, 0.4458]
    gap_curve: 0.0
    stretch: 0.6428
    gap_memory: 1.4707
    trend: 0.1621
    lift: 0.2231
    catch_up: 0.2523
    catch_up_from: 1.7859
    brake_alpha: 0.0262
    brake_kappa: 1.6975
    brake_beta: [0.0, 0.0994, 0.2345]
    brake_trend: 0.407
    ease: 0.6007
    jerk_limit: 2.5942
    smoothing: 0.0562
    buffer: 0.5205
    acc_brake_beta: 0.1235
