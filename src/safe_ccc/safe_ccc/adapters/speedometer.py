"""Our newest speed and the slope under us: all that a drive command needs of the odometry."""

from math import inf, nan
from typing import Any, NamedTuple

from safe_ccc.adapters.reading import too_old
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import Unusable, speed_defect


class Pace(NamedTuple):
    """Our speed in m/s, and the sine of our pitch: positive uphill, and NaN if unknown."""

    speed: float
    slope: float


class Speedometer:
    """The newest odometry, which counts as stale after `timeout` s."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._stamp, self._pace = -inf, Pace(nan, nan)
        self._defect: Defect | None = Defect.MISSING

    def take(self, stamp: float, odom: Any) -> None:
        """Takes a nav_msgs/Odometry that was measured at `stamp` s."""
        speed = odom.twist.twist.linear.x
        self._defect = speed_defect(speed, self._pace.speed, stamp - self._stamp)
        if not self._defect:
            self._stamp, self._pace = stamp, Pace(speed, _slope(odom.pose.pose.orientation))

    def at(self, time: float) -> Pace:
        """The pace at a time in s. Raises Unusable if no valid odometry is near that time."""
        if abs(time - self._stamp) > self._timeout:
            raise Unusable(problem_of("odometry", self._defect or too_old(self._stamp)))
        return self._pace


def _slope(q: Any) -> float:
    """The height that a quaternion gives to the tip of the x axis."""
    norm = q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z
    return float(2 * (q.x * q.z - q.w * q.y) / norm) if norm > 1e-6 else nan
