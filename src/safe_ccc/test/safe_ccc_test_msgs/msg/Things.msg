std_msgs/Header header
Thing[] objects
