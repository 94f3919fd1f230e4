"""Who is driving: the filter's off, active and fault states."""

from enum import IntEnum
from math import exp

from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.filter import Decision, SafetyFilter

SMOOTHING = 0.15  # s, of the acceleration that is estimated from odometry


class State(IntEnum):
    OFF = 0
    ACTIVE = 1
    FAULT = 2


class Engagement:
    """Wraps a SafetyFilter. With no driver, it starts active and its faults clear by themselves."""

    def __init__(
        self, settings: Settings, now: float, period: float | None = None, driver: bool = True
    ) -> None:
        self.filter = SafetyFilter(settings, now, period, driver)
        self.commanding = not driver
        self.fault = ""
        self.off_reason = "not engaged"
        self._driver = driver
        self._jerk = settings.comfort.comfort_jerk
        self._overridden = False
        self._ramping = False
        self._accel, self._time = 0.0, now  # the last command, or the driver's acceleration
        self._measured_accel = 0.0

    @property
    def state(self) -> State:
        if self.fault:
            return State.FAULT
        return State.ACTIVE if self.commanding else State.OFF

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        before, speed_before = self.filter.inputs.odom.stamp, self.filter.inputs.speed
        self.filter.on_odom(now, stamp, speed)
        elapsed = self.filter.inputs.odom.stamp - before
        if 0 < elapsed < 1:
            accel = (self.filter.inputs.speed - speed_before) / elapsed
            self._measured_accel += (accel - self._measured_accel) * (1 - exp(-elapsed / SMOOTHING))

    def on_override(self, now: float, overriding: bool) -> None:
        self.filter.on_override(now)
        self._overridden = overriding
        if overriding:
            self.disengage("driver override")

    def engage(self, now: float) -> str:
        """Returns why not, or nothing once engaged."""
        if self.fault:
            return f"clear the fault first ({self.fault})"
        if self.commanding:
            return ""
        if self._overridden:
            return "the driver is overriding"
        self._stand_by(now)
        if problem := self.filter.problem(now):
            return problem
        if not self.filter.is_clear_to_take_over():
            return "too close to the vehicle ahead"
        self.commanding = self._ramping = True
        return ""

    def disengage(self, reason: str = "not engaged") -> None:
        """Hands the vehicle to the driver. A fault stays until it is cleared."""
        self.commanding = False
        self.off_reason = reason

    def clear_fault(self, now: float) -> str:
        """Returns why not, or nothing. The vehicle is then the driver's."""
        if self.fault:
            if problem := self.filter.problem(now):
                return problem
            self.fault = ""
            self.disengage()
        return ""

    def decide(self, now: float) -> Decision | None:
        """The command to send, or None while the driver has the vehicle."""
        if not self.commanding:
            self._stand_by(now)
            return None
        self.filter.follow_clock(now)
        request = self.filter.desired
        if self._ramping:
            change = self._jerk * max(now - self._time, 0.0)
            request = clip(request, self._accel - change, self._accel + change)
            self._ramping = request != self.filter.desired
        decision = self.filter.decide(now, request, self.fault if self._driver else "")
        self.fault = decision.reason.removeprefix("stopping: ") if decision.stopping else ""
        if decision.stopping:
            self._ramping = not self._driver
        self._accel, self._time = decision.accel, now
        return decision

    def _stand_by(self, now: float) -> None:
        self._accel, self._time = self._measured_accel, now
        self.filter.stand_by(now, self._accel)
