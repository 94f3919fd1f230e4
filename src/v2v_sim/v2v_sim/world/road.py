"""Puts recorded vehicles on the road ahead of the ego."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite

from safe_ccc_common.signals import VEHICLE_LENGTH
from v2v_sim.world.signals import TrafficVehicle

SMALLEST_GAP = 1.5  # m; recorded gaps go negative where GPS is poor
OVERLAP = 1.8  # m; a vehicle whose centre is this close to ours is in our way


@dataclass(slots=True)
class PlacedVehicle:
    """A vehicle on the road, in m, m/s, m/s² and s."""

    id: int
    speed: float
    acceleration: float = 0.0
    gap: float = float("nan")
    position: float = 0.0  # of its rear bumper
    lateral_offset: float = 0.0
    sampled: float = 0.0  # when its speed was last recorded


class Road:
    """The lead moves by the integral of its speed; the others keep their recorded gaps to it."""

    def __init__(self, seat: int, lead_position: float, forward_euler: bool) -> None:
        self.vehicles: list[PlacedVehicle] = []  # the nearest seat first
        self._by_id: dict[int, PlacedVehicle] = {}
        self._seat = seat
        self._lead_position = lead_position
        self._forward_euler = forward_euler
        self._time = 0.0

    def update(self, time: float, samples: Iterable[TrafficVehicle]) -> None:
        """Moves the vehicles on to a time in s, with the samples recorded for it."""
        lead = self.vehicles[0] if self.vehicles else None
        speed_before = lead.speed if lead else 0.0
        scripted = False
        for sample in samples:
            if sample.id < self._seat:
                self._take(time, sample)
                scripted = scripted or isfinite(sample.position)
        if lead:
            mean_speed = speed_before if self._forward_euler else (speed_before + lead.speed) / 2
            self._lead_position += mean_speed * (time - self._time)
        self._time = time
        if not scripted:
            self._line_up()

    def lead(self, ego_position: float) -> PlacedVehicle | None:
        """The nearest vehicle in the ego's way, even one that it has already run into."""
        nearest = None
        for vehicle in self.vehicles:
            if (
                abs(vehicle.lateral_offset) < OVERLAP
                and vehicle.position > ego_position - 2 * VEHICLE_LENGTH
                and (nearest is None or vehicle.position < nearest.position)
            ):
                nearest = vehicle
        return nearest

    def _take(self, time: float, sample: TrafficVehicle) -> None:
        vehicle = self._by_id.get(sample.id)
        if isfinite(sample.speed):
            if vehicle is None:
                vehicle = PlacedVehicle(sample.id, sample.speed, sampled=time)
                self._by_id[sample.id] = vehicle
                self.vehicles = sorted(self._by_id.values(), key=lambda other: -other.id)
            if isfinite(sample.acceleration):
                vehicle.acceleration = sample.acceleration
            elif time > vehicle.sampled:
                vehicle.acceleration = (sample.speed - vehicle.speed) / (time - vehicle.sampled)
            vehicle.speed, vehicle.sampled = sample.speed, time
        if vehicle is None:
            return
        if isfinite(sample.gap):
            vehicle.gap = sample.gap
        if isfinite(sample.position):
            vehicle.position, vehicle.lateral_offset = sample.position, sample.lateral_offset

    def _line_up(self) -> None:
        position = self._lead_position
        for vehicle in self.vehicles:
            vehicle.position = position
            usual_gap = 5.0 + vehicle.speed  # a second behind, where none was recorded
            gap = vehicle.gap if isfinite(vehicle.gap) else usual_gap
            position += VEHICLE_LENGTH + max(gap, SMALLEST_GAP)
