# Stands for any of the small parts of a BeaconCore.
int16 longitudinal
uint16 vehicle_length
uint8 transmission_state
