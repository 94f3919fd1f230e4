std_msgs/Header header
Echo[] tracks
