"""What the controller says about its own request."""

from math import inf, nan
from typing import NamedTuple

# What can decide a request. Compiled code has no text, so the step remembers an index into these.
SOURCES = (
    "set speed",
    "following",
    "v2v",
    "stopping",
    "holding",
    "speed limit",
    "ceiling",
    "external",
    "safe distance",
    "radar range",
    "traffic speed",
    "no input",
)
(
    SET_SPEED,
    FOLLOWING,
    V2V,
    STOPPING,
    HOLDING,
    SPEED_LIMIT,
    CEILING,
    EXTERNAL,
    SAFE_DISTANCE,
    RADAR_RANGE,
    TRAFFIC_SPEED,
    NO_INPUT,
) = range(len(SOURCES))


class ControllerStatus(NamedTuple):
    """One request and the estimates behind it, as in ControllerStatus.msg."""

    source: str = SOURCES[NO_INPUT]
    accel_desired: float = 0.0  # m/s²
    steady_gap: float = nan  # m
    lead_acceleration: float = nan  # m/s²
    grade_acceleration: float = 0.0  # m/s² that the road adds; positive downhill
    speed_limit: float = inf  # m/s in force here
    places: tuple[int, ...] = ()  # of the vehicles followed, among those heard; the lead is 1
