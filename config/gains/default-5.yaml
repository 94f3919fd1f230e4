# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0695
    kappa: 0.5368
    beta: [0.3671, 0.0926, 0.0863, 0.1416, 0.1683]
    gap_curve: 0.0
    stretch: 0.4654
    gap_memory: 1.8006
    trend: 0.102
    lift: 1.6249
    catch_up: 0.7471
    catch_up_from: 1.6669
    brake_alpha: 0.0498
    brake_kappa: 1.3806
    brake_beta: [0.1072, 0.1811, 0.1433, 0.2123, 0.1819]
    brake_trend: 0.4776
    ease: 0.5418
    jerk_limit: 1.8183
