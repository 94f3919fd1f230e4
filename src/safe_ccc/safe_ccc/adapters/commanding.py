"""Sits between another stack's drive command and the vehicle: what a command adapter does."""

from collections.abc import Callable
from math import isfinite, nan
from typing import Any

from safe_ccc.adapters.drive_commands import CommandFormat
from safe_ccc.adapters.speedometer import Speedometer
from safe_ccc.model.motion import GRAVITY, clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.gate import REVERSING, CommandGate, Setpoint
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import Unusable

WATCH_PERIOD = 0.03  # s between checks for silence, and between the braking commands that follow
STEEPEST = 0.1  # the largest sine of the pitch that is compensated, as in Autoware's follower
NO_PITCH = problem_of("pitch", Defect.NOT_FINITE)


class CommandAdapter:
    """Feed it messages as they arrive, and call watch() every WATCH_PERIOD. Times are in s.

    It calls `send` with an upstream command and the setpoint to put into it, or None to pass it on
    unchanged. It calls `complain` with whatever keeps it from doing as the filter says.
    """

    def __init__(
        self,
        form: CommandFormat,
        settings: Settings,
        send: Callable[[Any, Setpoint | None], None],
        complain: Callable[[str], None],
    ) -> None:
        self.speedometer = Speedometer(settings.watchdog.input_timeout)
        self.gate = CommandGate(self.speedometer, settings)
        self._form, self._send, self._complain = form, send, complain
        self._guarding = settings.output.guard_upstream
        self._compensating = form.open_loop and settings.output.slope_compensation
        self._upstream: Any = None  # the last one with valid steering

    def on_upstream(self, now: float, upstream: Any) -> None:
        """Takes a command of the other stack."""
        gate = self.gate
        gate.follow_clock(now)
        if isfinite(self._form.steering(upstream)):
            self._upstream = upstream
            gate.on_steering(now, self._form.speed(upstream))
        if gate.engaged is None:
            self._complain("no filter_status yet, so nothing is sent")
        elif not gate.engaged:
            self._send(upstream, None)
        elif not self._guarding:  # else the filter's answer is about to carry this steering
            self._command(now)

    def request(self, now: float, upstream: Any) -> float:
        """The net acceleration in m/s² that upstream asks for. Raises Unusable without odometry."""
        form = self._form
        if form.speed(upstream) < REVERSING:
            return self.gate.accel_towards(now, 0.0)  # its acceleration points backwards
        accel = form.desired(upstream, self.gate, now)
        if self._compensating and form.has_accel(upstream):
            return accel - self._gravity(now)  # upstream has compensated already
        return accel

    def on_accel(self, now: float, stamp: float, accel: float) -> None:
        """Takes accel_safe in m/s²."""
        self.gate.follow_clock(now)
        self.gate.on_accel(stamp, accel)
        if self.gate.engaged:
            self._command(now)

    def on_status(
        self, now: float, stamp: float, commanding: bool, accel: float, paused: bool = False
    ) -> None:
        """Takes filter_status, which is `paused` while the driver's accelerator has the vehicle."""
        gate = self.gate
        gate.follow_clock(now)
        gate.on_status(stamp, commanding, accel, paused)
        if gate.overruled:
            self._complain("the driver has overridden, but the filter has not let go")

    def on_override(self, now: float) -> None:
        """The driver is taking over."""
        self.gate.follow_clock(now)
        self.gate.on_override(now)

    def on_accelerator(self, now: float, pressed: bool) -> None:
        """Takes whether the driver is pressing the accelerator."""
        self.gate.follow_clock(now)
        self.gate.on_accelerator(now, pressed)

    def watch(self, now: float) -> None:
        """Brakes if a command has failed to come."""
        self.gate.follow_clock(now)
        if self.gate.engaged and self.gate.problem(now):
            self._command(now)

    def _command(self, now: float) -> None:
        if self._upstream is None:
            self._complain("no steering from upstream yet, so nothing is sent")
            return
        setpoint = self.gate.setpoint(now)
        if self._compensating:
            setpoint = self._compensated(now, setpoint)
        self._send(self._upstream, setpoint)
        if setpoint.reason:
            self._complain(f"braking: {setpoint.reason}")

    def _compensated(self, now: float, setpoint: Setpoint) -> Setpoint:
        speed, accel, reason = setpoint
        try:
            gravity = self._gravity(now)
        except Unusable:
            gravity = nan
        if not isfinite(gravity):
            return Setpoint(speed, min(accel, 0.0) - GRAVITY * STEEPEST, reason or NO_PITCH)
        if speed == 0 and accel <= 0:
            gravity = min(gravity, 0.0)  # it takes the brake, not the throttle, to stay on a hill
        return Setpoint(speed, accel + gravity, reason)

    def _gravity(self, now: float) -> float:
        return GRAVITY * clip(self.speedometer.at(now).slope, -STEEPEST, STEEPEST)
