"""Our own recent motion, so that it can be looked up at the time of any measurement."""

from bisect import bisect_right
from collections import deque
from math import exp
from operator import attrgetter
from typing import Any, NamedTuple

from safe_ccc.adapters.plane import Pose, facing, flat
from safe_ccc.adapters.reading import stamp_of, too_old
from safe_ccc.model.motion import clip
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import TOP_SPEED, Unusable, defect_of

HISTORY = 3.0  # s
FASTEST_YAW = 5.0  # rad/s
TIGHTEST_TURN = 0.2  # 1/m
STANDING = 0.05  # m/s; below this a yaw rate is the gyro's bias
CURVE_TIME, CURVE_LENGTH = 0.3, 2.0  # s and m; the curvature is smoothed over the longer


class Motion(NamedTuple):
    """Our motion at one time, in s, m/s, rad/s and 1/m."""

    time: float
    speed: float
    yaw_rate: float
    curvature: float
    reckoned: Pose  # integrated from the twist, so it drifts but never jumps
    reported: Pose  # in the odometry's own frame

    def at(self, time: float, speed: float) -> "Motion":
        """A moment later or earlier, when the speed is as given."""
        elapsed = time - self.time
        arc = (self.speed + speed) / 2 * elapsed, self.yaw_rate * elapsed
        poses = self.reckoned.advanced(*arc), self.reported.advanced(*arc)
        return Motion(time, speed, self.yaw_rate, self.curvature, *poses)


class OwnMotion:
    """A short history of odometry, which counts as stale after `timeout` s."""

    def __init__(self, timeout: float) -> None:
        self.frame = self.child_frame = ""
        self._timeout = timeout
        self._history: deque[Motion] = deque()
        self._problem = ""  # of the newest message

    def take(self, odom: Any) -> None:
        """Takes a nav_msgs/Odometry. An unusable one counts as silence."""
        twist, pose, history = odom.twist.twist, odom.pose.pose, self._history
        time, speed, yaw_rate = stamp_of(odom), twist.linear.x, twist.angular.z
        self._problem = ""
        for name, defect in (
            ("odometry", defect_of(speed, TOP_SPEED)),
            ("yaw rate", defect_of(yaw_rate, FASTEST_YAW)),
        ):
            if defect:
                self._problem = problem_of(name, defect)
                return
        if abs(speed) < STANDING:
            yaw_rate = 0.0
        curvature = clip(yaw_rate / max(speed, 1.0), -TIGHTEST_TURN, TIGHTEST_TURN)
        reckoned = Pose()
        if history:
            last = history[-1]
            elapsed = time - last.time
            if elapsed == 0:
                return
            reckoned = last.reckoned
            if 0 < elapsed < HISTORY:
                length = (last.speed + speed) / 2 * elapsed
                reckoned = reckoned.advanced(length, (last.yaw_rate + yaw_rate) / 2 * elapsed)
                # By distance, so that a vehicle that stops in a bend remembers the bend.
                kept = exp(-abs(length) / max(CURVE_TIME * speed, CURVE_LENGTH))
                curvature += kept * (last.curvature - curvature)
            else:  # an outage, or a step of the clock: the old stamps would give wrong poses
                history.clear()
        reported = Pose(flat(pose.position), facing(pose.orientation))
        history.append(Motion(time, speed, yaw_rate, curvature, reckoned, reported))
        self.frame, self.child_frame = odom.header.frame_id, odom.child_frame_id
        while history[0].time < time - HISTORY:
            history.popleft()

    def at(self, time: float) -> Motion:
        """The motion at a time in s. Raises Unusable if no odometry is near that time."""
        history = self._history
        if not history:
            raise Unusable(self._problem or problem_of("odometry", Defect.MISSING))
        later = bisect_right(history, time, key=attrgetter("time"))
        known = history[max(later - 1, 0)]
        if time - known.time > self._timeout:
            raise Unusable(self._problem or problem_of("odometry", too_old(known.time)))
        if known.time - time > self._timeout:
            raise Unusable("stamped before the odometry" if time else Defect.UNSTAMPED.value)
        speed = known.speed
        if 0 < later < len(history):
            following = history[later]
            speed += (following.speed - speed) * (time - known.time) / (following.time - known.time)
        return known.at(time, speed)
