# A limit that holds from its distance until the next one.

float64 distance  # m ahead of our front bumper; 0 or less is in force now
float64 speed     # m/s; 0 is a stop line, and infinity ends a limit
