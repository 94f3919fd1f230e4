# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0789
    kappa: 0.52
    beta: [0.3196, 0.2517, 0.2686]
    gap_curve: 0.0
    stretch: 0.4137
    gap_memory: 2.1333
    trend: 0.3473
    lift: 1.4806
    catch_up: 0.7846
    catch_up_from: 1.5828
    brake_alpha: 0.0413
    brake_kappa: 1.7716
    brake_beta: [0.0005, 0.3192, 0.2286]
    brake_trend: 0.68
    ease: 0.6108
    jerk_limit: 2.1308
