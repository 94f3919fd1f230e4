"""Who is driving: the filter's off, active and fault states."""

from enum import IntEnum
from math import exp, inf

from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.alert import Alarm
from safe_ccc.safety.filter import Assessment, Decision, SafetyFilter
from safe_ccc.safety.reasons import Action, reason_for
from safe_ccc.safety.stopping import is_at_rest
from safe_ccc_common.signals import RadarReading

SMOOTHING = 0.15  # s, of the acceleration that is estimated from odometry
RAMPING = reason_for(Action.RAMPING)
HOLDING = reason_for(Action.HOLDING)
PAUSED = "accelerator pressed"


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
        self.alarm = Alarm(settings)
        self.engaged = not driver
        self.paused = False  # engaged, but the driver is on the accelerator
        self.fault = ""
        self.off_reason = "not engaged"
        self._driver = driver
        self._jerk = settings.comfort.comfort_jerk
        self._longest = settings.timing.step + settings.filter.period_slack
        self._overridden = False
        self._stop_for = ""
        self._sent: float | None = None  # the last command, unless the driver has had a turn since
        self._ramp = inf  # m/s²; rises after a takeover or a stop, until it meets the request
        self._time = now
        self._hardest, self._highest = -settings.vehicle.max_braking, settings.vehicle.max_accel
        self._measured_accel = 0.0

    @property
    def commanding(self) -> bool:
        """Whether decide() gives a command."""
        return self.engaged and not self.paused

    @property
    def alert(self) -> str:
        """Empty, "take over" or "collision", as of the last decision. `alarm` has the rest."""
        return self.alarm.alert

    @property
    def state(self) -> State:
        """Off, active or fault."""
        if self.fault:
            return State.FAULT
        return State.ACTIVE if self.engaged else State.OFF

    @property
    def idle_reason(self) -> str:
        """Why it is not commanding."""
        return PAUSED if self.paused else self.fault or self.off_reason

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters."""
        self.filter.configure(settings)
        self.alarm.configure(settings)

    def step(
        self, now: float, speed: float, radar: RadarReading, desired: float | None
    ) -> Decision | None:
        """Takes all inputs of one instant, and decides. A `desired` of None is silence."""
        self.on_odom(now, now, speed)
        self.filter.on_radar(now, radar)
        if desired is not None:
            self.filter.on_desired(now, now, desired)
        return self.decide(now)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`."""
        inputs = self.filter.inputs
        before, speed_before = inputs.odom.stamp, inputs.speed
        self.filter.on_odom(now, stamp, speed)
        inputs = self.filter.inputs  # they are new after a step of the clock
        if 0 < (elapsed := inputs.odom.stamp - before) < 1:
            accel = (inputs.speed - speed_before) / elapsed
            self._measured_accel += (accel - self._measured_accel) * (1 - exp(-elapsed / SMOOTHING))

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        self.filter.on_radar(now, reading)

    def on_desired(self, now: float, stamp: float, accel: float) -> None:
        """Takes the controller's request in m/s²."""
        self.filter.on_desired(now, stamp, accel)

    def on_ceiling(self, now: float, stamp: float, accel: float | None) -> None:
        """Takes a planner's request in m/s², which is watched from then on. None withdraws it."""
        self.filter.on_ceiling(now, stamp, accel)

    def on_accelerator(self, now: float, pressed: bool) -> None:
        """Takes whether the driver is on the accelerator. A press must be repeated to last.

        It ends a stop after a fault for good, as an override does.
        """
        self.filter.on_accelerator(now, pressed)
        if pressed and self.fault and self.engaged and self._driver:
            self.disengage()
        self._follow_accelerator(now)

    def stop(self, cause: str) -> None:
        """Makes this a fault whenever engaged, and refuses to engage, until the cause is empty."""
        self._stop_for = cause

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
        """Takes whether the driver is braking or otherwise taking over, which disengages."""
        self.filter.on_override(now)
        self._overridden = overriding
        if overriding:
            self.disengage("driver override")

    def engage(self, now: float) -> str:
        """Returns why not, or nothing. While engaged, it confirms that a vanished lead is gone."""
        if self.fault:
            return f"clear the fault first ({self.fault})"
        if self._stop_for:
            return self._stop_for
        if self.engaged:
            self.filter.confirm_lane()
            return ""
        if self._overridden:
            return "the driver is overriding"
        self._stand_by(now)
        if problem := self.filter.problem(now):
            return problem
        if not self.filter.is_clear_to_take_over():
            return "too close to the vehicle ahead"
        self.engaged, self.paused = True, self.filter.is_accelerator_pressed(now)
        return ""

    def disengage(self, reason: str = "not engaged") -> None:
        """Hands the vehicle to the driver. A fault stays until it is cleared."""
        self.engaged = self.paused = False
        self.off_reason = reason
        self._stand_by(self.filter.now)

    def clear_fault(self, now: float) -> str:
        """Returns why not, or nothing. The vehicle is then the driver's."""
        if self.fault:
            if problem := self._stop_for or self.filter.problem(now):
                return problem
            self.fault = ""
            self.disengage()
        return ""

    def decide(self, now: float) -> Decision | None:
        """The command to send, or None while the driver has the vehicle."""
        guard = self.filter
        if now != guard.now:
            guard.follow_clock(now)
        if self.paused:
            self._follow_accelerator(now)
        before = self._measured_accel if self._sent is None else self._sent
        if self.paused or not self.engaged:
            self._stand_by(now)
            self.alarm.update(now, guard.inputs, before)
            return None
        desired, ramp = guard.desired, self._ramp
        if ramp < inf:
            # The ramp only holds back acceleration. Braking passes at once.
            ramp += self._jerk * clip(now - self._time, 0.0, self._longest)
            if is_at_rest(guard.inputs.speed):
                ramp = max(ramp, guard.stop.pull)  # or we would roll back on a hill meanwhile
        stop_for = self.fault if self._driver and self.fault else self._stop_for
        decision = guard.decide(now, ramp if ramp < desired else desired, stop_for)
        accel, reason, stopping = decision
        self.fault = reason.cause if stopping else ""
        self._time, self._sent = now, accel
        self.alarm.update(now, guard.inputs, before, self.fault)
        if stopping or reason == HOLDING:
            self._ramp = max(accel, self._hardest)
        else:
            self._ramp = ramp if ramp < desired and ramp < self._highest else inf
        return decision._replace(reason=RAMPING) if ramp < desired and not reason else decision

    def _follow_accelerator(self, now: float) -> None:
        paused = self.engaged and self.filter.is_accelerator_pressed(now)
        if self.paused and not paused:
            self._stand_by(now)
            self.filter.take_over_as_it_is()
        self.paused = paused

    def _stand_by(self, now: float) -> None:
        self._ramp, self._time = clip(self._measured_accel, self._hardest, self._highest), now
        self._sent = None
        self.filter.stand_by(now, self._measured_accel)
