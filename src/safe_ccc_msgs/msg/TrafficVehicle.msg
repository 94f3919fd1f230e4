# One vehicle of replayed traffic. NaN stands for a value that was not recorded.

uint32 id               # place in the chain; 1 is in front
float64 speed           # m/s
float64 acceleration    # m/s^2
float64 gap             # m, bumper to bumper, to the vehicle ahead of it
float64 position        # m, its rear bumper ahead of where the ego's front started; NaN: use gaps
float64 lateral_offset  # m, left of the centre of the ego's lane
