rosbag2_bagfile_information:
  version: 9
  storage_identifier: mcap
  duration:
    nanoseconds: 2000000000
  starting_time:
    nanoseconds_since_epoch: 1000000000
  message_count: 22
  topics_with_message_count:
    - topic_metadata:
        name: /recording_info
        type: safe_ccc_msgs/msg/RecordingInfo
        serialization_format: cdr
        offered_qos_profiles:
          []
        type_description_hash: ""
      message_count: 1
    - topic_metadata:
        name: /traffic
        type: safe_ccc_msgs/msg/Traffic
        serialization_format: cdr
        offered_qos_profiles:
          []
        type_description_hash: ""
      message_count: 21
  compression_format: ""
  compression_mode: ""
  relative_file_paths:
    - mcap_0.mcap
  files:
    - path: mcap_0.mcap
      starting_time:
        nanoseconds_since_epoch: 1000000000
      duration:
        nanoseconds: 2000000000
      message_count: 22
  custom_data: ~
  ros_distro: jazzy