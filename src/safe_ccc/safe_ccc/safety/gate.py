"""Decides whose longitudinal command reaches the vehicle, and what to do when one goes silent."""

from collections import deque
from math import inf, isfinite, nan
from typing import Any, NamedTuple, Protocol

from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import REORDERING, Unusable

REVERSING = -0.01  # m/s; a lower commanded speed selects the reverse gear
SAFE_STALE = problem_of("accel_safe", Defect.STALE)
SAFE_NOT_FINITE = problem_of("accel_safe", Defect.NOT_FINITE)
UPSTREAM_STALE = problem_of("upstream command", Defect.STALE)
UPSTREAM_REVERSED = problem_of("upstream command", Defect.REVERSED)
DEACTIVATED = "the output adapter was deactivated"


class Odometer(Protocol):
    """Our own recent motion."""

    def at(self, time: float) -> Any:
        """The motion then, with its `speed` in m/s. Raises Unusable if that is not known."""


class Setpoint(NamedTuple):
    """What the vehicle is to do, in m/s and m/s²."""

    speed: float
    accel: float
    reason: str = ""  # why the gate is slowing the vehicle on its own account


class CommandGate:
    """Call follow_clock() before anything else. Times and stamps are in s."""

    def __init__(self, own: Odometer, settings: Settings) -> None:
        self.filter_commanding = False  # or paused for the accelerator
        self._taken: bool | None = None  # an engagement lasts, though it may be paused
        self._paused = False  # by the filter's word
        self._is_active, self._halted = True, False
        self._own = own
        self._settings = settings
        self._now = -inf
        self._told = -inf  # the stamp of the filter's latest word
        self._accel, self._accel_stamp = nan, -inf
        self._steered = self._overridden = self._pressed = -inf
        self._reversing = False
        self._sent: deque[tuple[float, float]] = deque()  # when, and what acceleration

    @property
    def engaged(self) -> bool | None:
        """Whether the command is ours. None until the filter has said: then nothing may be sent.

        A living filter says when the accelerator has the vehicle. For a dead one, the pedal does.
        """
        limits = self._settings.watchdog
        if self._now - self._told <= limits.input_timeout:
            return self._taken and not self._paused
        is_pressed = self._now - self._pressed <= limits.input_timeout + limits.bridge_time
        return self._taken and not is_pressed

    @property
    def overruled(self) -> bool:
        """Whether the driver has overridden, and the filter has not let go."""
        return self.filter_commanding and not self._taken

    def follow_clock(self, now: float) -> None:
        """Keeps the age of everything when the clock steps back."""
        if now < self._now:
            step = now - self._now
            self._told = -inf
            self._accel_stamp += step
            self._steered += step
            self._overridden += step
            self._pressed += step
            self._sent = deque((time + step, accel) for time, accel in self._sent)
        self._now = now

    def on_status(self, stamp: float, commanding: bool, accel: float, paused: bool = False) -> None:
        """The status repeats accel_safe, but only to start from: that topic must then keep up."""
        was_commanded = self._taken and not self._paused
        self._hear(stamp, commanding or paused, paused)
        if self._taken and commanding and not was_commanded:
            self._accel, self._accel_stamp = accel, stamp

    def on_accel(self, stamp: float, accel: float) -> None:
        """Takes the filter's command in m/s²."""
        self._hear(stamp, True)
        self._accel, self._accel_stamp = accel, stamp

    def on_override(self, now: float) -> None:
        """Lets go at once, since the filter may be dead or may have missed the driver's signal."""
        self._taken, self._overridden = False, now

    def on_accelerator(self, now: float, pressed: bool) -> None:
        """Takes whether the driver is pressing the accelerator. A press must be repeated."""
        self._pressed = now if pressed else -inf

    def on_activity(self, is_active: bool) -> None:
        """A deactivation ends the engagement in a stop, even if the node is activated again."""
        self._is_active = is_active
        self._halted = not is_active or (self._halted and bool(self._taken))

    def on_steering(self, now: float, speed: float = 0.0) -> None:
        """Notes an upstream command with valid steering, which asks for this speed in m/s."""
        self._steered, self._reversing = now, speed < REVERSING

    def problem(self, now: float) -> str:
        """Why the gate would brake on its own account; empty if it would not."""
        if problem := self._command_problem(now):
            return problem
        if self._halted:
            return DEACTIVATED
        if abs(now - self._steered) > self._settings.output.upstream_timeout:
            return UPSTREAM_STALE
        return UPSTREAM_REVERSED if self._reversing else ""

    def setpoint(self, now: float) -> Setpoint:
        """What to send now while engaged, which then counts as sent."""
        vehicle, reason, accel = self._settings.vehicle, self.problem(now), self._accel
        if reason in (SAFE_STALE, SAFE_NOT_FINITE):
            accel = -vehicle.max_braking  # nothing is known about the road ahead any more
        elif reason:
            accel = min(accel, -self._settings.comfort.comfort_braking)
        accel = clip(accel, -vehicle.max_braking, vehicle.max_accel)
        self._sent.append((now, accel))
        while not 0 <= now - self._sent[0][0] <= vehicle.delay + self._settings.timing.step:
            self._sent.popleft()
        if self._reversing:
            return Setpoint(0.0, accel, reason)  # any more would select the forward gear
        try:
            speed = self._own.at(now).speed
        except Unusable as problem:
            return Setpoint(0.0, min(accel, 0.0), reason or problem.args[0])
        # Commands under way may slow us further first. A target above the speed that they leave
        # would turn a braking command into a request to speed up.
        speed += vehicle.delay * min(sent for _, sent in self._sent)
        speed += self._settings.output.speed_preview * accel
        return Setpoint(max(speed, 0.0), accel, reason)

    def accel_towards(self, now: float, speed: float) -> float:
        """The acceleration whose setpoint is this speed, within the vehicle's limits."""
        vehicle = self._settings.vehicle
        if not isfinite(speed):
            return nan
        change = max(speed, 0.0) - max(self._own.at(now).speed, 0.0)
        accel = change / (vehicle.delay + self._settings.output.speed_preview)
        return clip(accel, -vehicle.max_braking, vehicle.max_accel)

    def _hear(self, stamp: float, commanding: bool, paused: bool = False) -> None:
        """accel_safe and filter_status are separate topics, and may overtake each other."""
        if 0 < self._told - stamp < REORDERING:
            return
        self._told, self._paused = stamp, paused
        if not commanding:
            self._taken, self._halted = False, not self._is_active
        elif not self.filter_commanding:
            # Only an engagement that began after the driver's last word takes the vehicle back.
            self._taken = not 0 <= self._overridden - stamp < REORDERING
        self.filter_commanding = commanding

    def _command_problem(self, now: float) -> str:
        limits = self._settings.watchdog
        if not -limits.clock_tolerance <= now - self._accel_stamp <= limits.input_timeout:
            self._accel_stamp = -inf  # or the clock could catch up with a stamp in the future
            return SAFE_STALE
        return "" if isfinite(self._accel) else SAFE_NOT_FINITE
