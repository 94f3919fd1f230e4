"""The road and the sensors that look at it. No ROS, no I/O."""
