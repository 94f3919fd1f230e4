"""The model, the control law and the safety filter. No ROS, no I/O."""
