# The V2V messages received since the last publication, in any order. May be empty.

std_msgs/Header header
V2VSender[] senders
