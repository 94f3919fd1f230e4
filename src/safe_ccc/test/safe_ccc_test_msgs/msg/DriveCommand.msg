std_msgs/Header header
Drive drive
