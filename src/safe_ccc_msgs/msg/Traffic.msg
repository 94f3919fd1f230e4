# The recorded vehicles at one instant, front first. A vehicle with no sample may be left out.

std_msgs/Header header
TrafficVehicle[] vehicles
