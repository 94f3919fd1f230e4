"""What travels between the world and the vehicle. Each type mirrors a message of safe_ccc_msgs."""

from typing import NamedTuple


class TrafficVehicle(NamedTuple):
    id: int
    speed: float
    acceleration: float
    gap: float
    position: float
    lateral_offset: float
