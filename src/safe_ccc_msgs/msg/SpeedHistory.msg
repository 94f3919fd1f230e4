float64[] speed  # m/s, oldest first
