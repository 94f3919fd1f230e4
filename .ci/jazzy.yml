# The versions that Ubuntu 24.04 gives ROS 2 Jazzy. There is no numba, rosbags or Dask.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.12
  - pip
  - pip:
      - hypothesis==6.98.15
      - matplotlib==3.7.3  # Ubuntu has 3.6.3, of which there is no wheel for Python 3.12
      - numpy==1.26.4
      - pillow==10.2.0
      - psutil==5.9.8
      - pyparsing==3.1.1
      - pytest==7.4.4
      - pyyaml==6.0.1
      - scipy==1.11.4
