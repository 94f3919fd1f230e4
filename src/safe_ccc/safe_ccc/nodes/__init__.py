"""Thin ROS 2 nodes around core and tuning, and the one definition of their graph."""
