"""What the radar and the V2V radio report. Each type mirrors a message of safe_ccc_msgs."""

from math import nan
from typing import NamedTuple

VEHICLE_LENGTH = 4.8  # m, of every simulated vehicle
NO_DATA, CLEAR, TARGET = 0, 1, 2


class RadarReading(NamedTuple):
    """One cycle of the radar, in s, m, m/s and m/s², as in Radar.msg."""

    stamp: float
    latency: float = 0.0
    status: int = NO_DATA
    target_id: int = 0
    gap: float = nan
    lead_speed: float = nan
    lead_acceleration: float = nan


class V2VSender(NamedTuple):
    """One V2V message relative to us, in s, m, rad, m/s and m/s², as in V2VSender.msg."""

    id: int
    latency: float
    distance: float
    lateral_offset: float
    heading: float
    speed: float
    acceleration: float


class SpeedLimit(NamedTuple):
    """A limit that holds from its distance until the next one, as in SpeedLimit.msg."""

    distance: float  # m ahead of our front bumper; 0 or less is in force now
    speed: float  # m/s; 0 is a stop line, and infinity ends a limit


ORIGIN = 1.0  # s, the first stamp of a simulation: ROS takes time 0 for "not set"


def step_time(index: int, step: float) -> float:
    """A step's stamp, on whole nanoseconds, so that it survives a trip through a ROS message."""
    return (round(ORIGIN * 1e9) + index * round(step * 1e9)) / 1e9
