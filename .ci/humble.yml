# The versions that Ubuntu 22.04 gives ROS 2 Humble. There is no numba, rosbags or Dask.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.10
  - pip
  - pyyaml=5.4.1
  - pip:
      - hypothesis==6.36.0
      - matplotlib==3.5.1
      - numpy==1.21.5
      - pillow==9.0.1
      - psutil==5.9.0
      - pyparsing==2.4.7
      - pytest==6.2.5
      - scipy==1.8.0
