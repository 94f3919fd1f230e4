"""Recorded traffic: its formats, rosbags, and the seat that the ego takes in it."""
