# What cbf_filter did with one command, and why.

uint8 OFF=0
uint8 ACTIVE=1
uint8 FAULT=2

std_msgs/Header header
uint8 state
bool commanding        # accel_safe is being published
bool intervening       # the barrier or a watchdog lowered the command
string reason          # why; empty while the command passes unchanged
float64 h              # m, the barrier at the worst state that the measurements allow; NaN if unknown
float64 safe_distance  # m, the smallest safe gap at the measured speeds; NaN if unknown
float64 accel_cbf      # m/s^2, the most that the barrier allows; NaN if unknown
float64 accel_desired  # m/s^2; NaN if there is no valid one
float64 accel_safe     # m/s^2; NaN while not commanding
