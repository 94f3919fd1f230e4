# What decided one request of ccc_controller, and the estimates behind it.

std_msgs/Header header
string source              # such as "following", "v2v" or "speed limit"
float64 accel_desired      # m/s^2
float64 steady_gap         # m, at which it would settle behind this lead; NaN with no lead
float64 lead_acceleration  # m/s^2; NaN with no lead
float64 grade_acceleration # m/s^2 that the road adds; positive downhill
float64 speed_limit        # m/s in force here; infinite if there is none
uint32[] places            # of the vehicles followed, among those heard in our lane; the lead is 1
