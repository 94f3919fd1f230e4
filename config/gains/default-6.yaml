# Made by benchmarks/shipped_gains.py, on 8vehicles_4 and 16 platoons.
/**:
  ros__parameters:
    alpha: 0.1211
    kappa: 0.5336
    beta: [0.3196, 0.0993, 0.0801, 0.0256, 0.2116, 0.1268]
    stretch: 0.2707
    lift: 0.5321
    catch_up: 0.2605
    catch_up_from: 1.7525
    brake_alpha: 0.0214
    brake_kappa: 1.1737
    brake_beta: [0.0001, 0.0682, 0.1206, 0.0467, 0.0793, 0.0464]
    ease: 0.4867
    jerk_limit: 2.1821
    buffer: 0.5432
    acc_brake_beta: 0.1935
