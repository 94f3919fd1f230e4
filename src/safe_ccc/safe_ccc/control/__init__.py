"""What ccc_controller does: estimate, then ask, then shape. No ROS, no I/O."""
