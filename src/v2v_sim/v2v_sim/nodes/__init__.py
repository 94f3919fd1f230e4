"""The ROS nodes of the simulated world."""
