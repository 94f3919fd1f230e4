# A loaded truck: m 29 484 kg, k 3.84 kg/m, rolling coefficient 0.006, P 300.65 kW, and
# m_eff = m + I/R² with I 39.9 kg m² and R 0.504 m. Its tuned gains are in gains/.
/**:
  ros__parameters:
    v_max: 30.0
    delay: 0.6
    max_braking: 4.0
    comfort_braking: 2.5
    rolling_resistance: 0.05854808  # m g 0.006 / m_eff
    air_resistance: 0.00012954995  # k / m_eff
    specific_power: 10.143019  # P / m_eff
    fade_slope: 0.0  # power alone limits traction at speed
