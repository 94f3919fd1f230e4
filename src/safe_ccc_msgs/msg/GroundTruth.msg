# The true lead in a simulation, for scoring only.

std_msgs/Header header
float64 gap         # m; infinite with no vehicle ahead
float64 lead_speed  # m/s; NaN with no vehicle ahead
