# Stands for either container.
uint8 choice
Number station_type
NoticePart reference_position
NoticeVehicle basic_vehicle_container_high_frequency
