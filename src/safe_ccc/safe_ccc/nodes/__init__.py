"""Thin ROS 2 shells around what runs on a vehicle."""
