# Tuned by the energy method in the default profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.1017
    kappa: 0.52
    beta: [0.3075, 0.2525, 0.2796]
    gap_curve: 0.0
    stretch: 0.4544
    gap_memory: 1.1961
    trend: 0.3276
    lift: 1.3933
    catch_up: 0.7958
    catch_up_from: 1.5656
    brake_alpha: 0.0402
    brake_kappa: 1.7045
    brake_beta: [0.0005, 0.2922, 0.2134]
    brake_trend: 0.7174
    ease: 0.6163
    jerk_limit: 2.1791
