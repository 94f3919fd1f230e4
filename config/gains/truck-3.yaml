# Tuned by the energy method in the truck profile, on 8vehicles_4.
/**:
  ros__parameters:
    alpha: 0.0369
    kappa: 0.52
    beta: [0.1557, 0.2596, 0.0221]
    gap_curve: 0.04
    stretch: 0.3072
    gap_memory: 0.7054
    trend: 0.0
    lift: 2.6089
    catch_up: 0.6
    catch_up_from: 1.8982
    brake_alpha: 0.0689
    brake_kappa: 1.0225
    brake_beta: [0.0, 0.2031, 0.2485]
    brake_trend: 0.7856
    ease: 0.4033
    jerk_limit: 2.6829
