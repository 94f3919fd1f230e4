"""The ROS nodes of the simulated world, and the base that all nodes share."""
