rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 20000000000
  files:
  - duration:
      nanoseconds: 20000000000
    message_count: 202
    path: bag.db3
    starting_time:
      nanoseconds_since_epoch: 1000000000
  message_count: 202
  relative_file_paths:
  - bag.db3
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1000000000
  storage_identifier: sqlite3
  topics_with_message_count:
  - message_count: 1
    topic_metadata:
      name: /recording_info
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/RecordingInfo
      type_description_hash: 
        RIHS01_4d3f539e0fd69fe227285885b74ac32501eb4183f1385278acf643776915f566
  - message_count: 201
    topic_metadata:
      name: /traffic
      offered_qos_profiles: ''
      serialization_format: cdr
      type: safe_ccc_msgs/msg/Traffic
      type_description_hash: 
        RIHS01_f2521dc236000b327bdafb0d1f1f6b058d61aeeabdee30d8596e497a2288af9b
  version: 8
