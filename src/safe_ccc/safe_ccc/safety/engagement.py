"""Who is driving: the filter's off, active and fault states."""

from enum import IntEnum
from math import exp, inf

from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.filter import Assessment, Decision, SafetyFilter
from safe_ccc.safety.reasons import Action, reason_for
from safe_ccc_common.signals import RadarReading

SMOOTHING = 0.15  # s, of the acceleration that is estimated from odometry
RAMPING = reason_for(Action.RAMPING)


class State(IntEnum):
    """Who drives; the values are those of FilterStatus."""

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
        self._ceiling = inf  # m/s²; rises after a takeover or a stop, until it meets the request
        self._time = now
        self._hardest, self._highest = -settings.vehicle.max_braking, settings.vehicle.max_accel
        self._measured_accel = 0.0

    @property
    def state(self) -> State:
        """Off, active or fault."""
        if self.fault:
            return State.FAULT
        return State.ACTIVE if self.commanding else State.OFF

    @property
    def idle_reason(self) -> str:
        """Why it is not commanding."""
        return self.fault or self.off_reason

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters."""
        self.filter.configure(settings)

    def step(
        self, now: float, speed: float, radar: RadarReading, desired: float | None
    ) -> Decision | None:
        """Takes all inputs of one instant, and decides. A `desired` of None is silence."""
        self.on_odom(now, now, speed)
        self.on_radar(now, radar)
        if desired is not None:
            self.on_desired(now, now, desired)
        return self.decide(now)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`."""
        before, speed_before = self.filter.last_speed()
        self.filter.on_odom(now, stamp, speed)
        stamp, speed = self.filter.last_speed()
        if 0 < (elapsed := stamp - before) < 1:
            accel = (speed - speed_before) / elapsed
            self._measured_accel += (accel - self._measured_accel) * (1 - exp(-elapsed / SMOOTHING))

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        self.filter.on_radar(now, reading)

    def on_desired(self, now: float, stamp: float, accel: float) -> None:
        """Takes the controller's request in m/s²."""
        self.filter.on_desired(now, stamp, accel)

    def valid_desired(self, now: float) -> float:
        """The newest request in m/s², or NaN if it cannot be used."""
        return self.filter.valid_desired(now)

    def problem(self, now: float) -> str:
        """What is wrong with the inputs; empty if nothing is."""
        return self.filter.problem(now)

    def input_ages(self, now: float) -> dict[str, float]:
        """The age in s of each input's newest valid message."""
        return self.filter.input_ages(now)

    def assess(self) -> Assessment:
        """The figures behind the last decision."""
        return self.filter.assess()

    def on_override(self, now: float, overriding: bool) -> None:
        """Takes whether the driver is using a pedal, which disengages."""
        self.filter.on_override(now)
        self._overridden = overriding
        if overriding:
            self.disengage("driver override")

    def engage(self, now: float) -> str:
        """Returns why not, or nothing. While engaged, it confirms that a vanished lead is gone."""
        if self.fault:
            return f"clear the fault first ({self.fault})"
        if self.commanding:
            self.filter.confirm_lane()
            return ""
        if self._overridden:
            return "the driver is overriding"
        self._stand_by(now)
        if problem := self.filter.problem(now):
            return problem
        if not self.filter.is_clear_to_take_over():
            return "too close to the vehicle ahead"
        self.commanding = True
        return ""

    def disengage(self, reason: str = "not engaged") -> None:
        """Hands the vehicle to the driver. A fault stays until it is cleared."""
        self.commanding = False
        self.off_reason = reason
        self._stand_by(self.filter.now)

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
        desired = self.filter.desired
        # The ramp only holds back acceleration. Braking passes at once.
        ceiling = self._ceiling + self._jerk * max(now - self._time, 0.0)
        decision = self.filter.decide(
            now, min(desired, ceiling), self.fault if self._driver else ""
        )
        self.fault = decision.reason.cause if decision.stopping else ""
        self._time = now
        if decision.stopping or decision.reason.action is Action.HOLDING:
            self._ceiling = max(decision.accel, self._hardest)
        else:
            self._ceiling = ceiling if ceiling < min(desired, self._highest) else inf
        if ceiling < desired and not decision.reason:
            return decision._replace(reason=RAMPING)
        return decision

    def _stand_by(self, now: float) -> None:
        self._ceiling, self._time = clip(self._measured_accel, self._hardest, self._highest), now
        self.filter.stand_by(now, self._measured_accel)
