# The public names of each module, and the members of six classes: a method's parameters, with
# `=` after an optional one, or null for an attribute.
modules:
  safe_ccc: ''
  safe_ccc.adapters: ''
  safe_ccc.adapters.broadcasts: MINUTE LEAP_MINUTE REVERSE_GEARS HAS_TIME HAS_LATITUDE HAS_LONGITUDE
    HAS_SPEED HAS_HEADING HAS_ACCELERATION HAS_LENGTH CAM_EPOCH CAM_CYCLE VEHICLE_CONTAINER BACKWARD
    NOT_VEHICLES Broadcast from_j2735_bsm from_carma_bsm from_cam DECODERS
  safe_ccc.adapters.catalog: Adapter ADAPTERS
  safe_ccc.adapters.cdr: CODES BYTE_ORDERS HEADER LeadingFields
  safe_ccc.adapters.drive_commands: GENTLEST CommandFormat AUTOWARE_CONTROL ACKERMANN
  safe_ccc.adapters.gate: Setpoint CommandGate
  safe_ccc.adapters.lane: STEP OWN_LANE NEXT_LANE PARALLEL STRAYED LONGEST_BRIDGE SHARPEST_BRIDGE
    Passing Lane
  safe_ccc.adapters.lead: HYSTERESIS MOVING ONCOMING ONCOMING_TIME STEADY_SPEED FARTHEST LONGEST_REACH
    BEND_ACCEL TOWN_SPEED CRUMB_SPACING MOST_CRUMBS Placed LeadSelector
  safe_ccc.adapters.obstacles: CYLINDER POLYGON NO_ORIENTATION UNKNOWN Obstacle from_radar_tracks
    from_tracked_objects
  safe_ccc.adapters.odometry: HISTORY REORDERING FASTEST_YAW TIGHTEST_TURN STANDING CURVE_TIME
    CURVE_LENGTH Motion OwnMotion
  safe_ccc.adapters.plane: Pose turned length flat facing on_arc
  safe_ccc.adapters.position: EQUATOR_RADIUS ECCENTRICITY_SQUARED HEADING_MEMORY HEADING_TRAVEL
    JUMP JUMP_SHARE Chart OwnPosition
  safe_ccc.adapters.reading: Unusable stamp_of
  safe_ccc.adapters.senders: RETRACE BEYOND_REACH SenderPlacer
  safe_ccc.adapters.trails: SPACING CELL CRUMBS_A_CELL MOST_SENDERS SILENCE ROLLING Crumb Walker
    Trails
  safe_ccc.api: Reportable Run Study Scenarios run tune run_study run_scenarios
  safe_ccc.cli: BAD_INPUT INTERRUPTED Parser build_parser main
  safe_ccc.cli.drive_command: add_commands
  safe_ccc.cli.recording_commands: add_commands
  safe_ccc.cli.run_commands: add_commands
  safe_ccc.cli.scenarios_command: REPORTED_FAILURES add_commands
  safe_ccc.cli.shared: FAILED NODE_DIED RECORDING_HELP add_parameter_options add_seating_options
    add_json_option add_report_option options_from parameter_words check_outputs print_json print_notes
    progress_bar
  safe_ccc.cli.study_command: add_commands
  safe_ccc.cli.tune_command: add_commands
  safe_ccc.core: ''
  safe_ccc.core.adapter_parameters: Mounting AssumedSize LeadChoice V2XInput CommandOutput
  safe_ccc.core.barrier: safe_distance_and_slopes barrier_value paper_limit
  safe_ccc.core.cautions: USUAL_SPEED OVERSPEED simulated_errors cautions
  safe_ccc.core.controller: NEW_LEAD Fade Slot Controller
  safe_ccc.core.engagement: SMOOTHING State Engagement
  safe_ccc.core.foresight: HARDEST_SLOWING REMEMBERED Foresight
  safe_ccc.core.fusion: MOST_TRACKS HARDEST_ACCEL SPEED_NOISE SAME_DIRECTION SAME_PLACE MATCH_DISTANCE
    MATCH_TIME MATCH_SPEED PREDICTED OFFSET_SMOOTHING HYSTERESIS Member Track Fusion
  safe_ccc.core.inputs: TOP_SPEED is_new_clock Watch Senses defect_of
  safe_ccc.core.law: TREND_TIME STRETCH_TIME MEMORY_TIME LARGEST_SURPLUS EASE_SHARE EASE_TIME
    FAR FAST Gains Cues plain_gains is_plain fit_weights fit_to_chain uses_v2v check_plant_stable
    delay_margin is_stable slope_of curved_gap equilibrium_gap room_of gap_term speed_term next_cues
    next_surplus trend_term catch_up_term brake_term pedals eased smoothed Law
  safe_ccc.core.motion: GRAVITY clip smoothstep travel resistance largest_traction forces euler_travel
    actuator_response
  safe_ccc.core.parameters: Vehicle PlantParams Policy Comfort FusionParams Barrier Watchdog FilterParams
  safe_ccc.core.plant: INSTANT PlantStep Plant
  safe_ccc.core.retuning: METHODS Retuning is_check latency_steps is_verdict_due steps_between_verdicts
  safe_ccc.core.safety_filter: Decision Assessment SafetyFilter
  safe_ccc.core.sampled_limit: RESERVE STOP_SLACK BISECTIONS Outlook Guarantee worst_lead sure_braking
    worst_barrier settling_time is_safe sampled_limit filtered even_braking
  safe_ccc.core.settings: Settings GROUPS DECLARED check_known
  safe_ccc.core.standstill: STOPPED ROLLING CRAWL CLOSE_ENOUGH PULL_AWAY HOLD_BRAKING within_reach
    release_gap holding_command StandstillHold
  safe_ccc.cores: usable_cores
  safe_ccc.graph: ''
  safe_ccc.graph.definition: NodeSpec Graph driving_nodes world_nodes write_parameter_file
  safe_ccc.graph.isolation: DOMAINS FIRST_PORT PORTS_PER_DOMAIN DISCOVERY_OFFSET private_domain
  safe_ccc.graph.launching: Resource Arguments BOOLEAN Argument PARAMETER_ARGUMENTS describe number
    options until_exit node_actions fail
  safe_ccc.graph.simulation: SimOptions Simulation prepare_simulation
  safe_ccc.graph.supervisor: GRACE PR_SET_PDEATHSIG GraphError require_ros Supervisor supervise
    run_graph
  safe_ccc.graph.vehicle: ROS_NAME VehicleOptions prepare_vehicle
  safe_ccc.nodes: ''
  safe_ccc.nodes.ackermann_adapter: main
  safe_ccc.nodes.adapting: RECENT AdapterNode
  safe_ccc.nodes.adapting_command: WATCH_PERIOD CommandNode
  safe_ccc.nodes.adapting_lead: LeadNode
  safe_ccc.nodes.adapting_v2x: BURST V2XNode
  safe_ccc.nodes.autoware_control_adapter: main
  safe_ccc.nodes.autoware_objects_adapter: main
  safe_ccc.nodes.base: OK WARN ERROR Health LOG_INTERVAL ROS_OWN SettingsNode Deadlines
  safe_ccc.nodes.bsm_adapter: main
  safe_ccc.nodes.cam_adapter: main
  safe_ccc.nodes.cbf_filter: GROUPS FilterNode main
  safe_ccc.nodes.ccc_controller: GROUPS ControllerNode main
  safe_ccc.nodes.commands: DROPOUT accel_message
  safe_ccc.nodes.faulty_controller: FaultyController main
  safe_ccc.nodes.gains: SET_GAINS gain_messages gains_from set_request
  safe_ccc.nodes.markers: BLUE GREY GREEN ORANGE WIDTH HEIGHT chain_markers safe_distance_markers
  safe_ccc.nodes.param_optimizer: NICENESS OptimizerNode main
  safe_ccc.nodes.parameters: READY Operation Scoring WIRING
  safe_ccc.nodes.plant_sim: GROUPS PlantNode main
  safe_ccc.nodes.radar_tracks_adapter: main
  safe_ccc.nodes.sim_recorder: GROUPS START_PATIENCE PATIENCE STALLED RecorderNode main
  safe_ccc.nodes.topic_recorder: DEPTH TopicRecorder
  safe_ccc.nodes.topics: Topic ACCEL TOPICS INPUTS SERVICES
  safe_ccc.nodes.traffic_monitor: GROUPS DISCOVERY MonitorNode main
  safe_ccc.options: USUAL_AHEAD Source Options parse_assignments
  safe_ccc.profiles: PROFILES NODE_SECTION QOS share shipped_bags read_profile shipped_gains read_qos_overrides
    read_parameters format_parameters
  safe_ccc.report: ''
  safe_ccc.report.figures: BLUE PALE_BLUE RED PALE_RED INK GREY ORANGE GREEN PURPLE WIDE NARROW
    STYLE Painter Key legend figure svg
  safe_ccc.report.page: POLICY MISSING Html Card printable join tag number badge cards section
    table notes page
  safe_ccc.report.panels: EGO ACC DISTANT traffic_panel gap_panel speed_panel acceleration_panel
    energy_panel
  safe_ccc.report.provenance: PROGRAM PARAMETER_FILE provenance as_argument
  safe_ccc.report.run: PLOT_HEIGHT MOST_EVENTS COMPARED run_page
  safe_ccc.report.scenarios: TONES PLOT_HEIGHT MOST_FAILURES scenarios_page
  safe_ccc.report.study: COLOURS LONGEST_LABEL study_page
  safe_ccc.report.timeline: BUCKETS_PER_INCH SHADES LEFT RIGHT BOTTOM TOP BETWEEN Series Panel
    keys timeline extremes
  safe_ccc.study: ''
  safe_ccc.study.experiment: STUDY_METHODS SENSOR_GROUPS Design ACC BEST_ACC CCC BEST_CCC TUNED_ACC
    TUNED_CCC DESIGNS Trials FilterCase Study conduct
  safe_ccc.study.experiment_tables: SCORE_KEYS CASE_ROWS MEANINGS Table names savings summary
    collided tables describe less_or_more
  safe_ccc.study.faults: FULL_THROTTLE corrupt_command corrupt_speed
  safe_ccc.study.loop: OfflineRetuner run
  safe_ccc.study.outcome: LOGGED RetuneEvent Outcome Logbook
  safe_ccc.study.result: PAPER_TOLERANCE Result
  safe_ccc.study.scenarios: ''
  safe_ccc.study.scenarios.campaign: LARGEST BATCH CONNECT_TIMEOUT Failure Campaign Job run_campaign
  safe_ccc.study.scenarios.catalog: KMH PARKED SPACING catalog select
  safe_ccc.study.scenarios.expectations: stays_put moves_off comes_to_rest parks_at_standstill_gap
    brakes_comfortably recovers leaves_filter_idle drives_calmly reaches_set_speed fails_closed
    bridges brakes_fully
  safe_ccc.study.scenarios.judging: PASS FAIL UNAVOIDABLE Verdict judge
  safe_ccc.study.scenarios.random_run: DURATION COVERED_FAULTS random_run
  safe_ccc.study.scenarios.script: Knots Expectation Car Scenario steady braking safe_start_gap
  safe_ccc.study.setup: Setup
  safe_ccc.study.summary: saving_pct describe
  safe_ccc.tuning: ''
  safe_ccc.tuning.compiling: OPTIONS SYMBOL NUMBA_RUNTIME compiled cache_folders
  safe_ccc.tuning.energy: VARIATIONS SMOOTH Effort THOROUGH Trial search_energy vary following
    paper_law
  safe_ccc.tuning.entry: GROUPS AT_PLANT AT_POLICY AT_COMFORT AT_BARRIER AT_REST TOTAL ADDRESSES
    flat_model entry_point
  safe_ccc.tuning.evolution: evolve
  safe_ccc.tuning.fast_loop: NARROWEST Columns Course Scores course_of columns_of drive
  safe_ccc.tuning.grid: GRID_STEP GRID_POINTS LARGEST_GRID FIRST_LOOK paper_grid with_beta stable_totals
    search_grid
  safe_ccc.tuning.lanes: WIDTH ROW VECTOR LONGEST_QUEUE FILTERS NO_FILTER PAPER_FILTER SAMPLED_FILTER
    GAIN_LISTS GAINS TOTALS BLOCK Block Model drive
  safe_ccc.tuning.limits: Limits USUAL_LIMITS
  safe_ccc.tuning.monitor: HISTORY_STEP SLICE LULL SETTLED WAVE_BAND CALM ROUGHNESS_RATIO SPEED_SHIFT
    KEPT Regime Monitor
  safe_ccc.tuning.retune: FLAT BRIEF Proposal check_history propose
  safe_ccc.tuning.search: Tuned search search_courses evaluate warm_up
  safe_ccc.tuning.space: SETTLING CLEARANCE RADAR_NOISE Range RANGES WITH_CURVE CONNECTED_RANGES
    TOTAL_BETA TOTAL_BRAKE_BETA Space waking_gap
  safe_ccc.tuning.spectral: Spectrum search_grid search_continuous
  v2v_sim: ''
  v2v_sim.bags: ''
  v2v_sim.bags.backend: Message Write Reader Backend
  v2v_sim.bags.messages: TRAFFIC_TOPIC TRAFFIC_TYPE INFO_TOPIC INFO_TYPE DEFINITIONS VEHICLE Info
    encode_traffic decode_traffic encode_info decode_info
  v2v_sim.bags.storage: SUFFIX_OF_MAGIC METADATA_KEY open_reader check_bag_target open_writer
  v2v_sim.bags.traffic: FIRST_STAMP write_bag
  v2v_sim.bags.with_rosbag2_py: reading writing
  v2v_sim.bags.with_rosbags: METADATA_VERSION reading writing
  v2v_sim.datasets: CREDIT BASE_URL SHA256 fetch
  v2v_sim.errors: InputError
  v2v_sim.files: MAX_TEXT_CHARACTERS explaining open_text read_text check_folder_writable check_writable
    scratch_beside atomic_write
  v2v_sim.nodes: ''
  v2v_sim.nodes.base: LOCKSTEP_LEAD OVERRIDABLE seconds stamped latched DeclaredNode StepInbox
    spin run_node
  v2v_sim.nodes.conversions: EGO_FRAME traffic_message traffic_vehicles radar_message radar_reading
    v2v_message v2v_senders
  v2v_sim.nodes.parameters: Clocking Seating Playback
  v2v_sim.nodes.roll_call: TOPIC POLL RollCall
  v2v_sim.nodes.sensor_sim: WORLD GROUPS SensorSim main
  v2v_sim.nodes.traffic_player: GROUPS LONGEST_TICK SETTLING TrafficPlayer main
  v2v_sim.parameters: Value Group LONGEST_LIST Spec Declaration declarations changed
  v2v_sim.recordings: ''
  v2v_sim.recordings.acceleration: causal_acceleration smoothed_acceleration
  v2v_sim.recordings.assembly: MAX_PERIOD Series Channel assemble select check_times check_values
  v2v_sim.recordings.formats: ''
  v2v_sim.recordings.formats.long_table: ByName matches read
  v2v_sim.recordings.formats.matlab_cells: DamagedError read_cell_arrays
  v2v_sim.recordings.formats.michigan: MAGIC read
  v2v_sim.recordings.formats.openacc: matches read
  v2v_sim.recordings.formats.plain_csv: read
  v2v_sim.recordings.formats.rosbag: read
  v2v_sim.recordings.formats.sumo: matches read
  v2v_sim.recordings.holes: MAX_INTERPOLATED TIME_TOLERANCE Span sample_period bridge_for longest_bridge
    stretches holes resample
  v2v_sim.recordings.limits: MAX_BYTES MAX_DURATION MAX_VEHICLES MAX_SAMPLES MIN_SPEED MAX_SPEED
    MAX_DISTANCE check_bytes check_vehicles check_samples
  v2v_sim.recordings.overview: overview overview_text
  v2v_sim.recordings.readers: load_recording
  v2v_sim.recordings.recording: Array Recording
  v2v_sim.recordings.seating: Traffic usable_seats default_seat seat_ego
  v2v_sim.recordings.tables: ''
  v2v_sim.recordings.tables.cells: CellError Numbers Times Labels
  v2v_sim.recordings.tables.header: Column parse_title
  v2v_sim.recordings.tables.speed_unit: MAX_UNMARKED_SPEED check_marking check_magnitude check_change
  v2v_sim.recordings.tables.table: Table
  v2v_sim.recordings.tables.wide: read_wide
  v2v_sim.recordings.trajectories: DEFAULT_LENGTH LENGTH_NOTE rows_of_each chain_by_position numbering_notes
  v2v_sim.recordings.wording: seconds number_ranges vehicles quoted one_line
  v2v_sim.synthetic: SHIPPED_SEEDS STEP DEFAULT_SEAT synthesize write_bags
  v2v_sim.world: ''
  v2v_sim.world.chance: bounded_noise BurstLoss
  v2v_sim.world.parameters: NOISE_CUTOFF FAULTS Timing RadarParams RadarReach RadioParams Upsets
  v2v_sim.world.radar: FALSE_SPEED FALSE_CLOCK Radar
  v2v_sim.world.radio: LANE_WIDTH DRIFT_TIME FALSE_ACCEL FIRST_BYSTANDER Transmitter Radio
  v2v_sim.world.road: SMALLEST_GAP OVERLAP PlacedVehicle Road
  v2v_sim.world.sensors: WorldSettings Sensed Sensors frames
  v2v_sim.world.signals: ORIGIN VEHICLE_LENGTH NO_DATA CLEAR TARGET step_time TrafficVehicle RadarReading
    V2VSender
classes:
  safe_ccc.core.controller:Controller:
    __init__: settings now
    settings: null
    chain: null
    fusion: null
    senses: null
    configure: settings
    on_odom: now stamp speed
    on_radar: now reading
    on_v2v: now stamp messages
    command: now
  safe_ccc.core.safety_filter:SafetyFilter:
    __init__: settings now period= driver=
    senses: null
    command: null
    override: null
    watches: null
    desired: null
    configure: settings
    on_odom: now stamp speed
    on_radar: now reading
    on_desired: now stamp accel
    on_override: now
    valid_desired: now
    problem: now
    decide: now request= stop_for=
    stand_by: now accel
    is_clear_to_take_over: ''
    assess: ''
    follow_clock: now
  safe_ccc.core.engagement:Engagement:
    __init__: settings now period= driver=
    filter: null
    commanding: null
    fault: null
    off_reason: null
    state: null
    on_odom: now stamp speed
    on_override: now overriding
    engage: now
    disengage: reason=
    clear_fault: now
    decide: now
  safe_ccc.core.plant:Plant:
    __init__: settings time speed
    time: null
    position: null
    speed: null
    command: stamp accel
    advance: until
  safe_ccc.core.settings:Settings:
    __init__: timing= vehicle= gains= policy= comfort= fusion= barrier= reach= watchdog= filter=
      retuning= plant= radar= radio= upsets= mounting= assumed_size= lead_choice= v2x= output=
    timing: null
    vehicle: null
    gains: null
    policy: null
    comfort: null
    fusion: null
    barrier: null
    reach: null
    watchdog: null
    filter: null
    retuning: null
    plant: null
    radar: null
    radio: null
    upsets: null
    mounting: null
    assumed_size: null
    lead_choice: null
    v2x: null
    output: null
    values: ''
    updated: changes
  safe_ccc.options:Options:
    __init__: profile= config= set= seat= ahead= beta= filter= retune= delay= seed= start= stop=
    profile: null
    config: null
    set: null
    seat: null
    ahead: null
    beta: null
    filter: null
    retune: null
    delay: null
    seed: null
    start: null
    stop: null
    files: null
    settings: available=
    setup: source=
    for_tuning: sources
    chosen: ''
