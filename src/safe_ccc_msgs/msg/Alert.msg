# Whether the driver must act. cbf_filter publishes it, also while disengaged.

uint8 NONE=0
uint8 TAKE_OVER=1
uint8 COLLISION=2

std_msgs/Header header
uint8 level
string alert            # the level in words: empty, "take over" or "collision"
string cause            # why; empty with no alert
float64 needed_braking  # m/s^2 that avoid the lead; NaN if unknown
