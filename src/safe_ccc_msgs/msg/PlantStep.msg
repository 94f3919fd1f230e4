# What the simulated vehicle did from header.stamp on, for scoring only.

std_msgs/Header header
float64 duration  # s
float64 speed     # m/s at the start
float64 accel     # m/s^2, mean
float64 work      # J/kg done by the powertrain; negative when braking
