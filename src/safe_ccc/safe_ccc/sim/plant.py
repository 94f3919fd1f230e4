"""The simulated vehicle: delay, actuator, saturation and resistance."""

from collections import deque
from math import isfinite
from typing import NamedTuple

from safe_ccc.model.motion import actuator_response, clip, euler_travel, forces, resistance, travel
from safe_ccc.parameters.settings import Settings

INSTANT = 1e-9  # s; times this close are the same


class PlantStep(NamedTuple):
    duration: float
    speed: float
    accel: float
    work: float  # J/kg; negative when braking


class Plant:
    def __init__(self, settings: Settings, time: float, speed: float) -> None:
        self.time = time
        self.position = 0.0
        self.speed = speed
        self._settings = settings
        self._pending: deque[tuple[float, float]] = deque()  # when it acts, command
        self._acting = 0.0
        self._actuator = 0.0
        self._last_command = time

    def command(self, stamp: float, accel: float) -> None:
        if isfinite(accel):
            self._last_command = stamp
            self._pending.append((stamp + self._settings.vehicle.delay, accel))

    def advance(self, until: float) -> PlantStep:
        vehicle = self._settings.vehicle
        start, speed, work = self.time, self.speed, 0.0
        if start - self._last_command > self._settings.plant.command_timeout - INSTANT:
            self._pending.append((start + vehicle.delay, -vehicle.max_braking))
        while self.time < until:
            while self._pending and self._pending[0][0] <= self.time + INSTANT:
                self._acting = self._pending.popleft()[1]
            change = self._pending[0][0] if self._pending else until
            end = change if change < until - INSTANT else until
            work += self._move(end - self.time)
            self.time = end
        return PlantStep(until - start, speed, (self.speed - speed) / (until - start), work)

    def _move(self, duration: float) -> float:
        settings = self._settings
        vehicle, speed = settings.vehicle, self.speed
        hardest = -vehicle.max_braking - resistance(speed, vehicle)
        target = clip(self._acting, hardest, vehicle.max_accel)
        self._actuator, delivered = actuator_response(self._actuator, target, duration, vehicle)
        traction, accel = forces(delivered, speed, vehicle, settings.plant)
        if settings.timing.paper_conventions:
            distance, self.speed = euler_travel(speed, accel, duration, settings.policy.v_max)
        else:
            distance, self.speed = travel(speed, accel, duration)
        self.position += distance
        return traction * distance
