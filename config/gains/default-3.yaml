/**:
  ros__parameters:
    alpha: 0.1542
    kappa: 0.52
    beta: [0.1733, 0.1376, 0.2243]
    stretch: 0.4598
    lift: 0.8572
    catch_up: 0.6629
    catch_up_from: 1.4602
    brake_alpha: 0.027
    brake_kappa: 1.6341
    brake_beta: [0.0104, 0.0, 0.3501]
    ease: 0.6216
    smoothing: 0.05
    buffer: 0.6235
    acc_brake_beta: 0.3585
