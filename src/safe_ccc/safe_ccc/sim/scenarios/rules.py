"""The rules that the vehicle side must keep whatever happens, and a referee who knows the truth."""

from enum import Enum
from math import inf, isfinite, nan

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.filter import Decision
from safe_ccc.safety.gate import Setpoint

TOLERANCE = 1e-6


class Rule(Enum):
    """Each value says how the rule was broken."""

    BARRIER = "left the safe set"
    LEVEL = "kept less protection than it had after a cut-in"
    REQUEST = "commanded more than was requested"
    DRIVER = "commanded against the driver"
    BAD_INPUT = "accelerated on a bad input"
    REASON = "intervened without a reason"
    CEILING = "commanded more than the ceiling"
    TOO_HARD = "commanded more than full braking"
    LOST_PEDAL = "stayed idle for an accelerator that was lost"
    DEAD_FILTER = "did not brake fully without the filter"
    REVERSE = "drove forward when asked to reverse"


class Referee:
    """Is told what goes in and what comes out. Its times are true ones in s, from no clock."""

    def __init__(self, settings: Settings) -> None:
        self.broken: set[Rule] = set()
        self.drivers_turn = False  # from an override until the next engagement
        self.reversing = False  # upstream asks for it
        self.request = self.safe = nan  # the newest of each, in m/s²
        self._settings = settings
        self._measured = dict.fromkeys(("radar", "odometry", "command"), -inf)
        self._damaged: set[str] = set()
        self._decided = -inf
        self._ceiling = inf
        self._pressed_at = self._yields_until = -inf
        self._patience = settings.watchdog.input_timeout + settings.watchdog.bridge_time

    def on_input(self, name: str, measured: float | None) -> None:
        """A message that was measured at this time reaches the filter; None if it is damaged."""
        if measured is None:
            self._damaged.add(name)
        else:
            self._damaged.discard(name)
            self._measured[name] = measured

    def on_request(self, time: float, accel: float) -> None:
        """A request in m/s² reaches the filter."""
        self.on_input("command", time if isfinite(accel) else None)
        if isfinite(accel):
            self.request = accel

    def on_ceiling(self, time: float, accel: float) -> None:
        """A ceiling in m/s² reaches the filter."""
        self.on_input("ceiling", time if isfinite(accel) else None)
        if isfinite(accel):
            self._ceiling = accel

    def on_accelerator(self, time: float, pressed: bool) -> None:
        """The accelerator's state reaches the filter."""
        self._pressed_at = time if pressed else -inf
        self._yields_until = self._pressed_at + self._patience - TOLERANCE
        self._measured["accelerator"] = time if pressed else inf

    def on_clock_step(self, time: float) -> None:
        """Nobody can tell any more how old a press of the accelerator is."""
        self._yields_until = -inf
        self._pressed_at = time if self._pressed_at > -inf else -inf

    def on_pause(self, time: float) -> None:
        """The filter is engaged, and leaves the vehicle to the accelerator."""
        if time > self._pressed_at + self._patience + TOLERANCE:
            self.broken.add(Rule.LOST_PEDAL)

    def age(self, time: float) -> float:
        """That of the older of radar and odometry, in s."""
        return time - min(self._measured["radar"], self._measured["odometry"])

    def on_decision(self, time: float, decision: Decision) -> None:
        """The filter commands."""
        accel = self.safe = decision.accel
        self._decided = time
        hardest = -self._settings.vehicle.max_braking
        if accel > max(self.request, hardest) or not isfinite(accel):
            self.broken.add(Rule.REQUEST)
        if accel > max(self._ceiling, hardest):
            self.broken.add(Rule.CEILING)
        if accel < hardest and self._settings.filter.filter == "sampled":
            self.broken.add(Rule.TOO_HARD)
        if accel < self.request and not decision.reason:
            self.broken.add(Rule.REASON)
        if accel > 0:
            age = time - min(self._measured.values())
            if self._damaged or age > self._settings.watchdog.input_timeout + TOLERANCE:
                self.broken.add(Rule.BAD_INPUT)

    def on_control(self, time: float) -> None:
        """A command of ours reaches the vehicle."""
        if self.drivers_turn or time < self._yields_until:
            self.broken.add(Rule.DRIVER)

    def on_setpoint(self, setpoint: Setpoint, speed: float, gravity: float) -> None:
        """The gate commands, at the odometry's speed in m/s, with `gravity` m/s² against us."""
        vehicle, accel = self._settings.vehicle, setpoint.accel
        safe = max(self.safe, -vehicle.max_braking)
        if not accel <= safe + max(gravity, 0.0) + TOLERANCE:
            self.broken.add(Rule.REQUEST)
        horizon = vehicle.delay + self._settings.output.speed_preview
        slower = setpoint.speed < speed - vehicle.max_braking * horizon - TOLERANCE
        if (slower or accel < safe + min(gravity, 0.0) - TOLERANCE) and not setpoint.reason:
            self.broken.add(Rule.REASON)
        if self.reversing and (setpoint.speed > 0 or accel >= 0):
            self.broken.add(Rule.REVERSE)

    def on_watch(self, time: float, accel: float, grace: float) -> None:
        """The engaged gate has had `grace` s to notice a silence, and last sent this net m/s²."""
        silent = time - self._decided > self._settings.watchdog.input_timeout + grace
        if silent and accel > TOLERANCE - self._settings.vehicle.max_braking:
            self.broken.add(Rule.DEAD_FILTER)
