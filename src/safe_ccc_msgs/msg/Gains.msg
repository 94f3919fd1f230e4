# The gains of ccc_controller, by parameter name, in force from header.stamp on.

std_msgs/Header header
Gain[] gains
