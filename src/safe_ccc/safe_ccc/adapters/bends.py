"""Speed limits for the bends of a planned path."""

from bisect import bisect_right
from itertools import takewhile
from math import inf, sqrt
from operator import attrgetter
from typing import Any

import numpy as np

from safe_ccc.adapters.curvature import curvature_of, thinned
from safe_ccc.adapters.obstacles import frame_pose
from safe_ccc.adapters.odometry import TIGHTEST_TURN, OwnMotion
from safe_ccc.adapters.plane import Pose, flat
from safe_ccc.adapters.reading import stamp_of, too_old
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import SpeedLimit

HORIZON = 600.0  # m; enough to coast down from motorway speed
FASTEST = 50.0  # m/s; a bend that allows more is no limit
SIMILAR = 1.05  # ratio within which neighbouring limits are joined into the lower one
FARTHEST = 1e8  # m from the frame's origin; more is not on Earth
BESIDE, BEFORE = 5.0, 20.0  # m that we may be off the path, and short of its first point
CHORD_BULGE = 0.1  # share of the distance between two points by which the road may leave their line
ALIGNED = 0.5  # the least cosine between our heading and the path's


class Bends:
    """Keeps the last usable path, and gives its limits from wherever we are on it."""

    def __init__(self, own: OwnMotion, settings: Settings) -> None:
        self.refusal = ""  # why the newest path is not the one in use
        self._own, self._settings = own, settings
        self._unread: Any = None
        self._path: _Path | None = None

    def take(self, message: Any) -> None:
        """Takes a nav_msgs/Path. It is read once there is odometry to place it by."""
        self._unread = message

    def limits(self, now: float) -> list[SpeedLimit]:
        """The limits at `now` in s. Raises Unusable rather than give a list that may lack one."""
        motion = self._own.at(now)
        if self._unread is not None:
            try:
                self._path, self.refusal = self._read(now, self._unread), ""
            except Unusable as problem:
                self.refusal = str(problem)
            self._unread = None
        if (path := self._path) is None:
            raise Unusable(self.refusal or problem_of("path", Defect.MISSING))
        if problem_of_age := self._age_problem(now, path.stamp):
            raise Unusable(self.refusal or problem_of_age)
        here = path.place_of(motion.reckoned if path.is_reckoned else motion.reported)
        first = max(bisect_right(path.limits, here, key=attrgetter("distance")) - 1, 0)
        ahead = takewhile(lambda limit: limit.distance < here + HORIZON, path.limits[first + 1 :])
        return [
            SpeedLimit(0.0, path.limits[first].speed),
            *(SpeedLimit(distance - here, speed) for distance, speed in ahead),
        ]

    def _read(self, now: float, message: Any) -> "_Path":
        stamp, name, settings = stamp_of(message), message.header.frame_id, self._settings
        if problem := self._age_problem(now, stamp):
            raise Unusable(problem)
        if self._path and stamp < self._path.stamp <= now:
            raise Unusable(problem_of("path", Defect.STALE))
        if any(pose.header.frame_id not in ("", name) for pose in message.poses):
            raise Unusable("path has poses in another frame than its own")
        points = np.array([flat(pose.pose.position) for pose in message.poses], dtype=complex)
        if not np.all(np.abs(points) < FARTHEST):
            defect = Defect.IMPLAUSIBLE if np.isfinite(points).all() else Defect.NOT_FINITE
            raise Unusable(problem_of("path", defect))
        frame, is_on_vehicle = frame_pose(name, self._own, self._own.at(now), settings.mounting)
        if is_on_vehicle:
            points = self._own.at(stamp).reckoned.outward(frame.outward(points))  # type: ignore[arg-type, assignment]
        return _Path(stamp, is_on_vehicle, thinned(points), settings)

    def _age_problem(self, now: float, stamp: float) -> str:
        timeout = self._settings.bends.path_timeout
        if stamp > now + self._settings.watchdog.clock_tolerance:
            return problem_of("path", Defect.FUTURE)
        return problem_of("path", too_old(stamp)) if 0 < timeout < now - stamp else ""


class _Path:
    """Thinned points, in the frame of our dead reckoning or else in the odometry's own."""

    def __init__(self, stamp: float, is_reckoned: bool, points: Any, settings: Settings) -> None:
        if len(points) < 3:
            raise Unusable("path is too short to show a bend")
        self.stamp, self.is_reckoned = stamp, is_reckoned
        self._starts, chords = points[:-1], np.diff(points)
        self._lengths = np.abs(chords)
        self._directions = chords / self._lengths
        self._along = np.concatenate([[0.0], np.cumsum(self._lengths)])
        curvature = np.minimum(curvature_of(points, self._along), TIGHTEST_TURN)
        sharper = np.maximum(curvature[:-1], curvature[1:])
        limits = _stretches(self._along, sharper, settings.bends.lateral_accel)
        self.limits = _lowered_early(limits, settings.mounting.front_offset)  # by base_link's place

    def place_of(self, pose: Pose) -> float:
        """How many m along the path a pose is. Raises Unusable if it does not follow the path."""
        relative = (pose.position - self._starts) / self._directions
        along = np.clip(relative.real, 0.0, self._lengths)
        along[0] = np.clip(relative[0].real, -BEFORE, self._lengths[0])
        off = np.abs(relative - along)
        follows = (off <= BESIDE + CHORD_BULGE * self._lengths) & (
            (pose.direction / self._directions).real > ALIGNED
        )
        if not follows.any():
            raise Unusable("we are not on the path")
        nearest = np.argmin(np.where(follows, off, inf))
        return float(self._along[nearest] + along[nearest])


def _stretches(along: Array, curvature: Array, lateral_accel: float) -> list[SpeedLimit]:
    """One limit for each stretch of about one curvature."""
    limits, highest = list[SpeedLimit](), 0.0
    for start, bend in zip(along.tolist(), curvature.tolist(), strict=False):
        speed = sqrt(lateral_accel / bend) if bend * FASTEST**2 > lateral_accel else inf
        if limits and max(highest, speed) <= SIMILAR * (lowest := min(limits[-1].speed, speed)):
            limits[-1], highest = limits[-1]._replace(speed=lowest), max(highest, speed)
        else:
            limits.append(SpeedLimit(start, highest := speed))
    return limits


def _lowered_early(limits: list[SpeedLimit], by: float) -> list[SpeedLimit]:
    """A limit holds from when our front bumper reaches its stretch, until base_link has left it."""
    shifted = list[SpeedLimit]()
    for distance, speed in limits:
        start = distance
        while shifted and shifted[-1].speed > speed and start > distance - by:
            start = max(shifted[-1].distance, distance - by)
            if start == shifted[-1].distance:
                shifted.pop()
        shifted.append(SpeedLimit(start, speed))
    return shifted
