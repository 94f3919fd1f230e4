# Goes on top of a profile, for the Autoware set-up of docs/adapters.md. The limits are those of
# Autoware's default parameters. Put your own vehicle's measured figures on top.
/**:
  ros__parameters:
    # Its planner keeps the say over lights, signs and bends: we never ask for more than it does.
    upstream_ceiling: true
    # Its command gate passes no more than 4 m/s² and 4 m/s³ at speed. Its own emergency stop
    # replaces our command with 2.5 m/s², which ends the promise unless you raise it to these too.
    max_braking: 4.0
    brake_buildup: 4.0
    # The gate's limit includes the slope compensation, so a descent of 10 % takes 1 m/s² of it.
    accel_error: 1.0
    # Its detector sees 76.8 m. A clear lane then allows little more than this set speed.
    radar_range: 75.0
    v_max: 15.0
    # Its tracker goes on publishing without the detector, so the adapter watches both.
    # Remap detected_objects to the detector's own topic, …/detection/centerpoint/objects.
    detector_timeout: 0.5
    # Plausible, not measured: a tracker's speed lags, and the gate adds to the delay.
    gap_error: 1.0
    lead_speed_error: 1.0
    delay: 0.25
    delay_spread: 0.05
