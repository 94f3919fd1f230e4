"""Puts recorded vehicles on the road ahead of the ego."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from math import isfinite

from safe_ccc_common.cut_in import entry_gap
from safe_ccc_common.signals import VEHICLE_LENGTH
from v2v_sim.recordings.recording import REPLACED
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
    seat: int = 0  # its place by now in a changing chain; in a fixed one that is its id


class Road:
    """The lead moves by the integral of its speed; the others keep their recorded gaps to it.

    Samples that end with the vehicle REPLACED are a changing chain. They list all who are on the
    road, and a new lead is put at its recorded gap from where the replaced vehicle would be.
    """

    def __init__(self, seat: int, lead_position: float, forward_euler: bool) -> None:
        self.vehicles: list[PlacedVehicle] = []  # the nearest seat first
        # In a step in which a new lead enters: the recorded gap in m, and the follower's m/s.
        self.entry: tuple[float, float] | None = None
        self._by_id: dict[int, PlacedVehicle] = {}
        self._seat = seat
        self._lead_position = lead_position
        self._forward_euler = forward_euler
        self._time = 0.0
        self._ego_position = 0.0
        self._replaced: PlacedVehicle | None = None  # its position is that of its front

    def update(
        self, time: float, samples: Iterable[TrafficVehicle], ego_position: float | None = None
    ) -> None:
        """Moves the vehicles on to a time in s, with the samples recorded for it.

        Given the ego's position in m, it leaves the ego room wherever a vehicle cuts in.
        """
        samples = list(samples)
        is_changing = bool(samples) and samples[-1].id == REPLACED
        elapsed, known = time - self._time, self._by_id
        lead = self.vehicles[0] if self.vehicles else None
        speed_before = lead.speed if lead else 0.0
        if is_changing:
            self._by_id = {s.id: known[s.id] for s in samples if s.id in known}
        scripted, seat = False, REPLACED if is_changing else self._seat
        for sample in samples:
            if sample.id < seat:
                scripted |= self._take(time, sample)
        if lead:
            self._lead_position += self._mean(speed_before, lead.speed) * elapsed
        if is_changing:
            self.vehicles = [self._by_id[s.id] for s in reversed(samples) if s.id in self._by_id]
            self._follow_changes(samples[-1], lead, known, elapsed, ego_position)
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

    def _mean(self, speed_before: float, speed: float) -> float:
        return speed_before if self._forward_euler else (speed_before + speed) / 2

    def _follow_changes(
        self,
        sample: TrafficVehicle,
        lead_before: PlacedVehicle | None,
        known: Container[int],
        elapsed: float,
        ego_position: float | None,
    ) -> None:
        """Keeps the replaced vehicle behind its lead, and puts a new lead ahead of that vehicle."""
        for place, vehicle in enumerate(self.vehicles, 1):
            vehicle.seat = self._seat - place
        lead = self.vehicles[0] if self.vehicles else None
        replaced, self.entry = self._replaced, None
        if replaced is None:
            replaced = self._replaced = PlacedVehicle(REPLACED, 0.0, position=ego_position or 0.0)
            lead_before = lead
        else:
            replaced.position += self._mean(replaced.speed, sample.speed) * elapsed
        replaced.speed = sample.speed
        if lead and lead is not lead_before:
            self._lead_position = replaced.position + sample.gap
            self.entry = None if lead.id in known else (sample.gap, sample.speed)
            if self.entry and ego_position is not None:
                gap = self._lead_position - ego_position
                ego_speed = (ego_position - self._ego_position) / max(elapsed, 1e-9)
                self._lead_position += entry_gap(gap, ego_speed, lead.speed, *self.entry) - gap
        if lead:
            replaced.position = self._lead_position - sample.gap
        self._ego_position = ego_position or 0.0

    def _take(self, time: float, sample: TrafficVehicle) -> bool:
        """Returns whether the sample gives a position, as a script's do."""
        name, speed, acceleration, gap, position, lateral_offset = sample
        vehicle, scripted = self._by_id.get(name), isfinite(position)
        if isfinite(speed):
            if vehicle is None:
                vehicle = self._by_id[name] = PlacedVehicle(name, speed, sampled=time)
                self.vehicles = sorted(self._by_id.values(), key=lambda other: -other.id)
            if isfinite(acceleration):
                vehicle.acceleration = acceleration
            elif time > vehicle.sampled:
                vehicle.acceleration = (speed - vehicle.speed) / (time - vehicle.sampled)
            vehicle.speed, vehicle.sampled = speed, time
        if vehicle and isfinite(gap):
            vehicle.gap = gap
        if vehicle and scripted:
            vehicle.position, vehicle.lateral_offset = position, lateral_offset
        return scripted

    def _line_up(self) -> None:
        position = self._lead_position
        for vehicle in self.vehicles:
            vehicle.position = position
            # A second behind, where none was recorded.
            gap = vehicle.gap if isfinite(vehicle.gap) else 5.0 + vehicle.speed
            position += VEHICLE_LENGTH + (gap if gap > SMALLEST_GAP else SMALLEST_GAP)
