"""The simulated vehicle, which brakes by itself when its commands stop."""

from math import isfinite
from typing import NamedTuple

from safe_ccc.model.dynamics import INSTANT, VehicleState, advance, send
from safe_ccc.parameters.settings import Settings


class PlantStep(NamedTuple):
    """What the vehicle did in `duration` s: its first speed in m/s, and its mean m/s²."""

    duration: float
    speed: float
    accel: float
    work: float  # J/kg; negative when braking


class Plant(VehicleState):
    """Starts at position 0, at this time in s and this speed in m/s."""

    def __init__(self, settings: Settings, time: float, speed: float) -> None:
        super().__init__(time, speed)
        self._settings = settings
        self._last_command = time

    def command(self, stamp: float, accel: float) -> None:
        """Takes a command in m/s². One that is not finite counts as silence."""
        if isfinite(accel):
            self._last_command = stamp
            send(self, stamp, accel, self._settings)

    def advance(self, until: float) -> PlantStep:
        """Moves on to this time."""
        settings, start, speed = self._settings, self.time, self.speed
        if start - self._last_command > settings.plant.command_timeout - INSTANT:
            send(self, start, -settings.vehicle.max_braking, settings)
        work = advance(self, until, settings)
        return PlantStep(until - start, speed, (self.speed - speed) / (until - start), work)
