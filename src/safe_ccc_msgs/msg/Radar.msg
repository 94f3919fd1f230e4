# The nearest object ahead in our lane. Publish every cycle, also when the lane is clear.

uint8 NO_DATA=0  # the sensor measured nothing this cycle; counts as silence
uint8 CLEAR=1    # it works, and sees nothing within its range
uint8 TARGET=2

std_msgs/Header header
float64 latency            # s by which the measurement precedes header.stamp; normally 0
uint8 status
uint64 target_id           # changes when another object becomes the target; 0 if not tracked
float64 gap                # m, from our front bumper to its rear
float64 lead_speed         # m/s over the ground, not relative
float64 lead_acceleration  # m/s^2; only the paper's filter reads it
