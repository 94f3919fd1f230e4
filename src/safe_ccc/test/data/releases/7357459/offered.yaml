exports: InputError load run run_scenarios run_study shipped_bags tune
flags:
  sim: --ahead --beta --config --delay --domain --filter-only --force --from --help --json --keep-going
    --no-filter --no-retune --profile --rate --record --report --seat --seed --set --to --trace --verbose
  run: --ahead --beta --config --delay --from --help --json --no-filter --no-retune --profile --report
    --seat --seed --set --to --trace
  tune: --ahead --beta --config --continuous --delay --extra-gap --from --help --jerk-ratio --json --max-gap
    --method --no-filter --no-retune --output --profile --seat --seed --set --to
  study: --ahead --beta --config --delay --from --help --json --method --no-filter --no-retune --profile
    --regeneration --report --seat --seed --set --to
  import: --force --help --json --output
  info: --help --json
  fetch: --base-url --force --help --json --output
  drive: --adapter --ahead --beta --config --delay --filter-only --help --namespace --no-filter --no-retune
    --profile --remap --seed --set --use-sim-time
  scenarios: --ahead --beta --campaign --config --delay --graph --help --json --list --no-filter --no-retune
    --profile --rate --replay --report --scheduler --seed --set --trace
  synthesize: --duration --force --help --json --output --seed --vehicles
definitions:
  Chain.msg: 39e376a08726
  FilterStatus.msg: 7da6a083e0ae
  Gain.msg: 04fc4c90a543
  Gains.msg: cd4c0fab2594
  GroundTruth.msg: b4df4f0abaeb
  PlantStep.msg: 4ea73e9cf89e
  Radar.msg: 64a306df64e7
  RecordingInfo.msg: 35fe16aba02f
  Retune.msg: 946d6b2e9356
  SpeedHistory.msg: ec76f7378948
  Traffic.msg: 2a37d6c5ab97
  TrafficVehicle.msg: 3aa11df7eb75
  V2V.msg: c26a1a2f1f05
  V2VSender.msg: a70992891ded
  OptimizeGains.srv: 1059d2a37c8e
trace: time gap speed lead_speed h accel_desired accel_safe accel filter_active energy_kj_per_kg
tune: alpha kappa beta gap_curve stretch gap_memory trend lift catch_up catch_up_from brake_alpha brake_kappa
  brake_beta brake_trend ease jerk_limit cost wall_s
paper_run:
  steps: 200
  duration_s: 20.0
  energy_kj_per_kg: 0.08707435314981686
  brake_energy_kj_per_kg: 0.06271414933331097
  mean_gap_m: 30.741623284763435
  max_gap_m: 34.612403763300705
  min_gap_m: 25.671210504263513
  min_h_m: 12.369490574045805
  unsafe_time_pct: 0.0
  h_margin_m_s: 0.0
  paper_unsafe_time_pct: 0.0
  paper_h_margin_m: 0.0
  collision: false
  rms_jerk_m_s3: 0.20299962103223113
  filter_active_pct: 0.0
  retunes: 0
  beta:
  - 0.1
  - 0.4
