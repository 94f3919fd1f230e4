rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 2000000000
  files:
  - duration:
      nanoseconds: 2000000000
    message_count: 202
    path: recorded.db3
    starting_time:
      nanoseconds_since_epoch: 1000000000
  message_count: 202
  relative_file_paths:
  - recorded.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1000000000
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 21
    topic_metadata:
      name: /odom
      offered_qos_profiles: ''
      serialization_format: cdr
      type: nav_msgs/msg/Odometry
      type_description_hash: 
        RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
  - message_count: 20
    topic_metadata:
      name: /radar
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Radar
      type_description_hash: 
        RIHS01_b8c9953f9b13b38ccf5c65d18ec05a2ce28841ff734aba2d33dc45834242c34d
  - message_count: 20
    topic_metadata:
      name: /v2v
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/V2V
      type_description_hash: 
        RIHS01_51f4662e7300d593b62633c44b9c3a2263003cfa268f220cbf55f955f6e584b3
  - message_count: 20
    topic_metadata:
      name: /accel_desired
      offered_qos_profiles: ''
      serialization_format: cdr
      type: geometry_msgs/msg/AccelStamped
      type_description_hash: 
        RIHS01_ef1df9eabae0a708cc049a061ebcddc4e2a5f745730100ba680e086a9698b165
  - message_count: 20
    topic_metadata:
      name: /accel_safe
      offered_qos_profiles: ''
      serialization_format: cdr
      type: geometry_msgs/msg/AccelStamped
      type_description_hash: 
        RIHS01_ef1df9eabae0a708cc049a061ebcddc4e2a5f745730100ba680e086a9698b165
  - message_count: 20
    topic_metadata:
      name: /filter_status
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/FilterStatus
      type_description_hash: 
        RIHS01_a803e7f1d4735b06fbe496fa0c2758b89e761fa5f814c5009927d0482e3ceff7
  - message_count: 20
    topic_metadata:
      name: /chain
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Chain
      type_description_hash: 
        RIHS01_c140158882686baad914d6d9382e8cab59553f62e6b433c3f9d89bce1b332bf6
  - message_count: 1
    topic_metadata:
      name: /gains
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Gains
      type_description_hash: 
        RIHS01_ff8cfc5cea24c44d360da608d38f1868bdb8a2baca3bd53cd0a1bea101e86066
  - message_count: 0
    topic_metadata:
      name: /retune
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Retune
      type_description_hash: 
        RIHS01_66e240aa65486251cc55612a3f84cf7fbf470eb90c2785d45c924be78787187d
  - message_count: 0
    topic_metadata:
      name: /markers
      offered_qos_profiles: ''
      serialization_format: cdr
      type: visualization_msgs/msg/MarkerArray
      type_description_hash: 
        RIHS01_86cb8800b6fb05b5eff1abd7a56f62a5641d3ae9a1c29e78e67e704f1d067dcf
  - message_count: 0
    topic_metadata:
      name: /diagnostics
      offered_qos_profiles: ''
      serialization_format: cdr
      type: diagnostic_msgs/msg/DiagnosticArray
      type_description_hash: 
        RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
  - message_count: 0
    topic_metadata:
      name: /optimizer_busy
      offered_qos_profiles: ''
      serialization_format: cdr
      type: std_msgs/msg/Empty
      type_description_hash: 
        RIHS01_20b625256f32d5dbc0d04fee44f43c41e51c70d3502f84b4a08e7a9c26a96312
  - message_count: 20
    topic_metadata:
      name: /traffic
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Traffic
      type_description_hash: 
        RIHS01_f2521dc236000b327bdafb0d1f1f6b058d61aeeabdee30d8596e497a2288af9b
  - message_count: 20
    topic_metadata:
      name: /ground_truth
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/GroundTruth
      type_description_hash: 
        RIHS01_7acbd24b7248aa8b29da8edac38ac60f92f4152c6f53b939c574aa9767ede986
  - message_count: 20
    topic_metadata:
      name: /plant_step
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/PlantStep
      type_description_hash: 
        RIHS01_c1e75911f5870d72f668243b1b1e353f3f95d26e0bcf948a52e034bf65eca6d1
  - message_count: 0
    topic_metadata:
      name: /steps_done
      offered_qos_profiles: ''
      serialization_format: cdr
      type: std_msgs/msg/UInt64
      type_description_hash: 
        RIHS01_fbdc52018fc13755dce18024d1a671c856aa8b4aaf63adfb095b608f98e8c943
  version: 8
