"""Decides whose longitudinal command reaches the vehicle, and what to do when one goes silent."""

from collections import deque
from math import inf, isfinite, nan
from typing import Any, NamedTuple, Protocol

from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import REORDERING, Unusable


class Odometer(Protocol):
    """Our own recent motion."""

    def at(self, time: float) -> Any:
        """The motion then, with its `speed` in m/s. Raises Unusable if that is not known."""


class Setpoint(NamedTuple):
    speed: float
    accel: float
    reason: str = ""  # why the gate is braking on its own account


class CommandGate:
    """`engaged` is None until the filter has said: then nothing may be sent, not even upstream."""

    def __init__(self, own: Odometer, settings: Settings) -> None:
        self.engaged: bool | None = None
        self._own = own
        self._settings = settings
        self._told = -inf  # the stamp of the filter's latest word
        self._accel, self._accel_stamp = nan, -inf
        self._steered = -inf
        self._sent: deque[tuple[float, float]] = deque()  # when, and what acceleration

    def on_status(self, stamp: float, commanding: bool, accel: float) -> None:
        """The status repeats accel_safe, but only to start from: that topic must then keep up."""
        if commanding and not self.engaged:
            self.on_accel(stamp, accel)
        elif self._is_news(stamp):
            self.engaged = commanding

    def on_accel(self, stamp: float, accel: float) -> None:
        if self._is_news(stamp):
            self.engaged = True
        if self.engaged and not 0 < self._accel_stamp - stamp < REORDERING:
            self._accel, self._accel_stamp = accel, stamp

    def on_override(self, now: float) -> None:
        """A living filter lets go by itself. A dead one must not keep the driver out."""
        if self.engaged and self._command_problem(now):
            self.engaged = False

    def on_steering(self, now: float) -> None:
        self._steered = now

    def problem(self, now: float) -> str:
        """Why the gate would brake on its own account; empty if it would not."""
        fresh = abs(now - self._steered) <= self._settings.output.upstream_timeout
        return self._command_problem(now) or ("" if fresh else "upstream command stale")

    def setpoint(self, now: float) -> Setpoint:
        """What to send now while engaged, which then counts as sent."""
        vehicle, reason, accel = self._settings.vehicle, self.problem(now), self._accel
        if self._command_problem(now):
            accel = -vehicle.max_braking  # nothing is known about the road ahead any more
        elif reason:
            accel = min(accel, -self._settings.comfort.comfort_braking)
        accel = clip(accel, -vehicle.max_braking, vehicle.max_accel)
        self._sent.append((now, accel))
        while not 0 <= now - self._sent[0][0] <= vehicle.delay + self._settings.timing.step:
            self._sent.popleft()
        try:
            speed = self._own.at(now).speed
        except Unusable:
            return Setpoint(0.0, min(accel, 0.0), reason)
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
        change = max(speed, 0.0) - self._own.at(now).speed
        accel = change / (vehicle.delay + self._settings.output.speed_preview)
        return clip(accel, -vehicle.max_braking, vehicle.max_accel)

    def _is_news(self, stamp: float) -> bool:
        """accel_safe and filter_status are separate topics, and may overtake each other."""
        if 0 < self._told - stamp < REORDERING:
            return False
        self._told = stamp
        return True

    def _command_problem(self, now: float) -> str:
        limits = self._settings.watchdog
        if not -limits.clock_tolerance <= now - self._accel_stamp <= limits.input_timeout:
            return "accel_safe stale"
        return "" if isfinite(self._accel) else "accel_safe not finite"
