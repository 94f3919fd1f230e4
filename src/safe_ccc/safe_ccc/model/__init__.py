"""The vehicle's equations of motion. No ROS, no I/O."""
