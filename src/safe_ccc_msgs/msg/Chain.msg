# The vehicles ahead in our lane as the controller fused them, nearest first.
# The first is the radar's target. The arrays have equal length, and are empty with no target.

std_msgs/Header header
float64[] distance  # m, from our front bumper to the vehicle's rear
float64[] speed     # m/s
uint32 senders      # V2V senders heard, in any lane
