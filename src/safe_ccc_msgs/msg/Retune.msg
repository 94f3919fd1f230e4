# The outcome of one check of the traffic by traffic_monitor. header.stamp is when it takes effect.

std_msgs/Header header
string trigger  # why the optimiser was called; empty if it was not
bool accepted   # the controller has taken the gains below
string message
Gain[] gains
