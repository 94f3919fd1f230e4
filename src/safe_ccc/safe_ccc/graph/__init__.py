"""The one definition of the node graph, and two ways to start it. Importing it needs no ROS."""
