"""Judges the inputs of a driving node by their values and their age."""

from math import inf, isfinite

from safe_ccc.model.motion import GRAVITY
from safe_ccc.parameters.safety import Watchdog
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc_common.signals import CLEAR, NO_DATA, TARGET, RadarReading

TOP_SPEED = 100.0  # m/s; a faster reading is a sentinel value or a wrong unit
ROLLBACK = 0.3  # m/s backwards that still count as a standstill
HARDEST_SLOWING = 1.5 * GRAVITY  # m/s²; no road vehicle changes its speed faster
SPEED_JUMP = 2.0  # m/s by which noise and wheel slip may outrun that between two readings


def is_new_clock(before: float, now: float) -> bool:
    """Whether time has jumped back, or has only just begun: ROS time is 0 until it is set."""
    return now < before - 1e-6 or before == 0 < now


class InputWatchdog:
    """The health of one input."""

    def __init__(self, name: str, limits: Watchdog, now: float) -> None:
        self.name = name
        self.stamp = -inf  # of the newest valid message
        self._limits = limits
        self._started = now
        self._defect: Defect | None = None
        self._defective_since = inf
        self.absence = Defect.MISSING  # what it is until its first valid message

    def admit(self, now: float, stamp: float, defect: Defect | None = None) -> bool:
        """Notes a message, and tells whether to use it."""
        if not defect and not stamp <= now + self._limits.clock_tolerance:
            defect = Defect.FUTURE
        elif not defect and stamp == 0.0 and now > self._limits.input_timeout:
            defect = Defect.UNSTAMPED
        if defect:
            self._defect = defect
            self._defective_since = min(self._defective_since, now)
            return False
        if stamp < self.stamp:
            return False
        self.stamp, self._defect, self._defective_since = stamp if stamp < now else now, None, inf
        return True

    def problem(self, now: float) -> str:
        """Empty while the input is good."""
        if self._defect:
            return problem_of(self.name, self._defect)
        if now - self.stamp <= self._limits.input_timeout:
            return ""
        if isfinite(self.stamp):
            return problem_of(self.name, Defect.STALE)
        return problem_of(self.name, self.absence)

    def is_lost(self, now: float) -> bool:
        """Whether it has been bad for longer than can be bridged."""
        stale_since = self.stamp + self._limits.input_timeout
        bad_since = min(max(stale_since, self._started), self._defective_since)
        return now - bad_since > self._limits.bridge_time + 1e-9


class StepWatchdog:
    """The health of the filter's own pace, which is judged like an input."""

    name = "step"

    def __init__(self, limits: Watchdog, period: float, now: float) -> None:
        self.stamp = now  # of the last decision
        self.frozen_since = inf  # while the caller's clock stands still
        self._timeout, self._bridge = limits.input_timeout, limits.bridge_time
        self.allow(period)

    def allow(self, period: float) -> None:
        """Decisions that are this many s apart are in time."""
        self._patience = max(self._timeout, period) + 1e-9

    def problem(self, now: float) -> str:
        """Empty while decisions follow each other in time."""
        if now - self.stamp > self._patience:
            return problem_of("step", Defect.LATE)
        return problem_of("clock", Defect.FROZEN) if self.frozen_since <= now else ""

    def is_lost(self, now: float) -> bool:
        """Whether it has been bad for longer than can be bridged."""
        return now - min(self.stamp + self._patience, self.frozen_since) > self._bridge + 1e-9


class SensorInputs:
    """The newest valid odometry and radar reading."""

    def __init__(self, limits: Watchdog, now: float) -> None:
        self.odom = InputWatchdog("odometry", limits, now)
        self.radar = InputWatchdog("radar", limits, now)
        self.speed = 0.0
        self.reading = RadarReading(-inf)
        self.measured = -inf  # when the radar's reading was
        self._tolerance = limits.clock_tolerance
        self._oldest = limits.input_timeout + limits.bridge_time

    def take_speed(self, now: float, stamp: float, speed: float) -> bool:
        """Notes a speed in m/s, and tells whether to use it."""
        defect = speed_defect(speed, self.speed, stamp - self.odom.stamp)
        admitted = self.odom.admit(now, stamp, defect)
        if admitted:
            self.speed = speed if speed > 0.0 else 0.0
        return admitted

    def take_radar(self, now: float, reading: RadarReading) -> bool:
        """Notes a reading, and tells whether to use it."""
        if reading.status == NO_DATA:
            self.radar.absence = Defect.NO_DATA  # like a dropout, it lets the last reading age
            return False
        stamp, latency, status, _, gap, lead_speed, _ = reading
        defect = None
        if not -self._tolerance <= latency <= self._oldest:
            # It is stale however fresh its stamp.
            defect = Defect.FUTURE if latency < 0 else defect_of(latency, inf) or Defect.STALE
        if status == TARGET:
            defect = defect or defect_of(gap, 1e6) or defect_of(lead_speed, TOP_SPEED)
        elif status != CLEAR:
            defect = Defect.IMPLAUSIBLE
        admitted = self.radar.admit(now, stamp, defect)
        if admitted:
            self.reading = reading
            self.measured = self.radar.stamp - latency if latency > 0.0 else self.radar.stamp
        return admitted

    def are_heard(self) -> bool:
        """Whether both inputs have had a valid message."""
        return self.odom.stamp > -inf and self.radar.stamp > -inf

    def is_lost(self, now: float) -> bool:
        """Whether either input has been bad for longer than can be bridged."""
        return self.radar.is_lost(now) or self.odom.is_lost(now)

    def problem(self, now: float) -> str:
        """Empty while both inputs are good."""
        return self.radar.problem(now) or self.odom.problem(now)


def defect_of(value: float, largest: float) -> Defect | None:
    """What is wrong with a value whose magnitude may be at most `largest`, if anything."""
    if -largest < value < largest:
        return None
    if not isfinite(value):
        return Defect.NOT_FINITE
    return Defect.IMPLAUSIBLE if abs(value) > largest else None


def speed_defect(speed: float, before: float, elapsed: float) -> Defect | None:
    """What is wrong with our speed in m/s, `elapsed` s after the last valid one, if anything."""
    if 0.0 <= speed < TOP_SPEED and -SPEED_JUMP < speed - before < SPEED_JUMP:
        return None
    if defect := defect_of(speed, TOP_SPEED):
        return defect
    if speed < -ROLLBACK:
        return Defect.REVERSED
    jumps = abs(speed - before) > SPEED_JUMP + HARDEST_SLOWING * abs(elapsed)
    return Defect.IMPLAUSIBLE if jumps else None


class Unusable(Exception):
    """The inputs do not allow a judgement. The message says why, in a few words."""


REORDERING = 0.5  # s; a stamp that goes back further means that the clock was reset
