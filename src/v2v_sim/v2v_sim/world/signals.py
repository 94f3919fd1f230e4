"""What travels between the world and the vehicle. Each type mirrors a message of safe_ccc_msgs."""

from typing import NamedTuple


class TrafficVehicle(NamedTuple):
    """One replayed vehicle, in m, m/s and m/s², as in TrafficVehicle.msg."""

    id: int
    speed: float
    acceleration: float
    gap: float
    position: float
    lateral_offset: float
