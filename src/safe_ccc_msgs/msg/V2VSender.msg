# One V2V message, placed relative to us and our lane at the time it was measured.

uint64 id               # temporary; may change at any time
float64 latency         # s by which the measurement precedes the enclosing header.stamp
float64 distance        # m along the road, from our front bumper to its rear; negative behind
float64 lateral_offset  # m, left of the centre of our lane
float64 heading         # rad from our lane's direction where it is; pi is oncoming
float64 speed           # m/s
float64 acceleration    # m/s^2; NaN if unavailable
