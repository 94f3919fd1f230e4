# All the limits on the road ahead, with their distances as they were at header.stamp.

std_msgs/Header header
SpeedLimit[] limits
