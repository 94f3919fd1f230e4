# The simulation of Xiao and He, arXiv:2507.22227: no delay, no margin, ideal sensors.
/**:
  ros__parameters:
    paper_conventions: true
    filter: paper
    delay: 0.0
    max_braking: 4.0
    margin: 0.0
    retune_method: spectral
    # The paper has none of these limits.
    comfort_accel: 1000.0
    comfort_braking: 1000.0
    radar_range: 100000.0
    chain_spacing: 100000.0
