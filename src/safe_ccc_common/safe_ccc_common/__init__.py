"""What the vehicle's nodes and the simulated world both need, and no more."""
