# Goes on top of a profile: a sluggish vehicle, imperfect sensors, and filter bounds that cover
# them. The figures are plausible, not measured. Copy it and enter those of your own vehicle.
/**:
  ros__parameters:
    # Such a vehicle needs more room than the shipped gains leave. Remove this once you have tuned.
    time_gap: 2.1
    # What the filter is told
    actuator_lag: 0.15
    brake_buildup: 25.0
    delay_spread: 0.05
    gap_error: 0.5
    lead_speed_error: 0.3
    speed_error: 0.1
    accel_error: 0.2
    # What only a simulation reads
    resistance_scale: 1.15
    radar_gap_noise: 0.15
    radar_speed_noise: 0.1
    radar_latency: 0.1
    radar_dropout: 0.02
    v2v_range: 400.0
    v2v_loss: 0.1
    v2v_latency: 0.1
    v2v_jitter: 0.1
    v2v_position_noise: 0.5
    v2v_id_lifetime: 300.0
    v2v_bystanders: 6
