# Stands for any of the small parts of a Notice.
Number station_id
Number latitude
Number longitude
Number heading_value
Number speed_value
Number vehicle_length_value
Number longitudinal_acceleration_value
