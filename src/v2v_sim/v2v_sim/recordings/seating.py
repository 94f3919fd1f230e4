"""Puts the ego in one seat of a recording, and the vehicles ahead of it on an even time grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits, regridding
from v2v_sim.recordings.acceleration import causal_acceleration, smoothed_acceleration
from v2v_sim.recordings.holes import (
    MAX_INTERPOLATED,
    TIME_TOLERANCE,
    Span,
    longest_bridge,
    resample,
    sample_period,
    stretches,
)
from v2v_sim.recordings.recording import REPLACED, Index, Recording
from v2v_sim.recordings.wording import number_ranges, quoted, seconds, vehicles


@dataclass(frozen=True, eq=False)
class Traffic:
    """What lies ahead of the ego: one row a step and one column a place, nearest first."""

    name: str
    synthetic: bool
    step: float
    seat: int
    start: float  # the recording's time at row 0
    ids: tuple[int, ...]
    speed: Array  # NaN while a place is empty or its vehicle silent, which a lead never is
    gap: Array  # to the next column's vehicle; NaN if unknown
    acceleration: Array  # NaN where the speed is
    position: Array  # NaN unless the recording places its vehicles
    lateral_offset: Array
    start_speed: float
    start_gap: float  # NaN asks for the equilibrium gap
    recorded_speed: Array  # of the vehicle that the ego replaces; NaN where unknown
    recorded_gap: Array
    notes: tuple[str, ...] = ()
    occupants: Index | None = None  # of a changing chain: who holds each place; 0 is nobody
    ego: str = ""  # the file's own ID that chose this traffic, if any

    @property
    def place(self) -> str:
        """Where the ego is, in words."""
        if self.occupants is None:
            return f"seat {self.seat}"
        return "in place of " + (
            f"vehicle {quoted(self.ego)}" if self.ego else "the recorded vehicle"
        )


def usable_seats(recording: Recording) -> list[int]:
    """The seats behind a vehicle whose speed is known for some time. A changing chain has one."""
    if recording.occupants is not None:
        return [recording.ids[-1]]
    bridge = longest_bridge(recording)
    return [
        vehicle + 1
        for vehicle, speed in zip(recording.ids, recording.speed.T, strict=True)
        if any(last > first for first, last in stretches(recording.time, speed, bridge))
    ]


def default_seat(recording: Recording) -> int:
    """The recording's own choice, else the last vehicle with a lead, else behind the last."""
    usable = usable_seats(recording)
    if not usable:
        raise InputError(f"{recording.name}: no vehicle has two speeds in a row to follow")
    if recording.default_seat in usable:
        return recording.default_seat
    return max([seat for seat in usable if seat in recording.ids] or usable)


def seat_ego(
    recording: Recording,
    *,
    step: float,
    seat: int | None = None,
    start: float | None = None,
    stop: float | None = None,
    smooth_acceleration: bool = False,
) -> Traffic:
    """The traffic ahead of `seat`, over its longest stretch between `start` and `stop` s."""
    notes = list(recording.notes)
    seat = _choose_seat(recording, seat, notes)
    ids = tuple(vehicle for vehicle in reversed(recording.ids) if vehicle < seat)
    bridge = longest_bridge(recording)
    if bridge > MAX_INTERPOLATED:
        notes.append(f"Samples are {seconds(sample_period(recording))} apart and interpolated.")
    first, last = _choose_stretch(recording, seat, bridge, step, start, stop, notes)
    rows = math.floor((last - first + TIME_TOLERANCE) / step) + 1
    limits.check_samples(rows * len(ids), f"{recording.name} at a step of {step:g} s")
    # Rounded as the recording's times are, so that a step lands exactly on a sample.
    grid: Array = (first + step * np.arange(rows, dtype=np.float64)).round(6)
    differentiate = partial(
        smoothed_acceleration if smooth_acceleration else causal_acceleration, step=step
    )
    if recording.occupants is not None:
        return _in_changing_chain(recording, step, grid, differentiate, notes)

    def on_grid(table: Array | None, vehicle: int) -> Array:
        return resample(recording.time, _column(recording, table, vehicle), grid, bridge)

    def ahead(column_of: Callable[[int], Array]) -> Array:
        table = np.empty((rows, len(ids)))
        for column, vehicle in enumerate(ids):
            table[:, column] = column_of(vehicle)
        return table

    speed = ahead(lambda k: np.maximum(on_grid(recording.speed, k), 0.0))
    if silent := [k for k, column in zip(ids, speed.T, strict=True) if np.isnan(column).any()]:
        notes.append(f"Holes leave {vehicles(silent)} silent for part of the run.")
    start_speed, start_gap = _starting_state(recording, seat, grid, bridge, speed[0, 0], notes)
    return Traffic(
        name=recording.name,
        synthetic=recording.synthetic,
        step=step,
        seat=seat,
        start=first,
        ids=ids,
        speed=speed,
        gap=ahead(lambda k: on_grid(recording.gap if k - 1 in ids else None, k)),
        acceleration=ahead(lambda k: differentiate(speed[:, ids.index(k)])),
        position=_from_the_start(recording, ahead(lambda k: on_grid(recording.position, k)), ids),
        lateral_offset=ahead(lambda k: np.nan_to_num(on_grid(recording.lateral_offset, k))),
        start_speed=start_speed,
        start_gap=start_gap,
        recorded_speed=np.maximum(on_grid(recording.speed, seat), 0.0),
        recorded_gap=on_grid(recording.gap, seat),
        notes=tuple(notes),
        ego=recording.ego,
    )


def as_played(traffic: Traffic) -> Recording:
    """The traffic on its own grid, for a player that knows nothing of seats or holes."""

    def played(table: np.ndarray) -> np.ndarray:
        # `ros2 bag play` stops its clock with the last message, so the last row is held a while.
        return np.pad(table[:, ::-1], ((0, round(1 / traffic.step)), (0, 0)), "edge")

    ids, speed, gap = listed_vehicles(traffic)
    speed = played(speed)
    time = (traffic.step * np.arange(len(speed), dtype=np.float64)).round(9)
    places = tuple(range(1, speed.shape[1] + 1))
    recording = Recording(time, places, speed, played(gap))
    if traffic.occupants is not None:
        return replace(recording, occupants=played(ids))
    position, offset = played(traffic.position), played(traffic.lateral_offset)
    return replace(recording, ids=traffic.ids[::-1], position=position, lateral_offset=offset)


def listed_vehicles(traffic: Traffic) -> tuple[Index, Array, Array]:
    """The IDs, speeds and gaps that are played. A changing chain begins with REPLACED."""
    if traffic.occupants is None:
        return np.broadcast_to(traffic.ids, traffic.speed.shape), traffic.speed, traffic.gap
    return (
        np.insert(traffic.occupants, 0, REPLACED, axis=1),
        np.insert(traffic.speed, 0, traffic.recorded_speed, axis=1),
        np.insert(traffic.gap, 0, traffic.recorded_gap, axis=1),
    )


def _in_changing_chain(
    recording: Recording,
    step: float,
    grid: Array,
    differentiate: Callable[[Array], Array],
    notes: list[str],
) -> Traffic:
    occupants, speed, gap = regridding.on_grid(recording, grid)
    seat, ahead = recording.ids[-1], speed[:, 1:]
    start_gap = float(gap[0, 0])
    if start_gap <= 0:
        notes.append(f"The first gap is {start_gap:.2f} m, so the ego starts at equilibrium.")
    return Traffic(
        name=recording.name,
        synthetic=recording.synthetic,
        step=step,
        seat=seat,
        start=float(grid[0]),
        ids=tuple(range(seat - 1, seat - 1 - ahead.shape[1], -1)),
        speed=ahead,
        gap=gap[:, 1:],
        acceleration=regridding.by_occupant(differentiate, ahead, occupants[:, 1:]),
        position=np.full(ahead.shape, np.nan),
        lateral_offset=np.zeros(ahead.shape),
        start_speed=float(speed[0, 0]),
        start_gap=start_gap if start_gap > 0 else math.nan,
        recorded_speed=speed[:, 0],
        recorded_gap=gap[:, 0],
        notes=tuple(notes),
        occupants=occupants[:, 1:],
        ego=recording.ego,
    )


def _column(recording: Recording, table: Array | None, vehicle: int) -> Array:
    if table is None or vehicle not in recording.ids:
        return np.full(len(recording.time), np.nan)
    return table[:, recording.ids.index(vehicle)]


def _choose_seat(recording: Recording, seat: int | None, notes: list[str]) -> int:
    fallback = default_seat(recording)
    if recording.occupants is not None and seat not in (None, fallback):
        raise InputError(
            f"{recording.name} is no fixed chain, so it has no seats; "
            "--ego chooses the vehicle to replace"
        )
    if recording.ego in recording.names and seat not in (None, recording.default_seat):
        raise InputError("--ego and --seat name different vehicles; give only one of them")
    if seat is None and recording.ego:
        seat = recording.default_seat  # it was asked for, so no other will do
    if seat is None:
        expected = recording.default_seat or recording.ids[-1]
        if fallback != expected and len(recording.ids) > 1:
            notes.append(f"Seat {expected} has no lead to follow, so the ego takes {fallback}.")
        return fallback
    if seat not in (usable := usable_seats(recording)):
        raise InputError(
            f"{recording.name}: seat {seat} has no recorded vehicle right ahead of it; "
            f"usable seats: {number_ranges(usable)}"
        )
    return seat


def _choose_stretch(
    recording: Recording,
    seat: int,
    bridge: float,
    step: float,
    start: float | None,
    stop: float | None,
    notes: list[str],
) -> Span:
    """A fixed chain needs its lead's speed, and a changing one that of the replaced vehicle."""
    is_fixed = recording.occupants is None
    needed = _column(recording, recording.speed, seat - is_fixed)
    whole = stretches(recording.time, needed, bridge)
    who = f"the lead, vehicle {seat - 1}," if is_fixed else "the replaced vehicle"
    earliest, duration = (0.0, recording.time[-1]) if is_fixed else (whole[0][0], whole[-1][1])
    if start is not None and not 0 <= start < duration:
        lasts = f"whose ego drives from {seconds(earliest)} to" if earliest else "which lasts"
        raise InputError(
            f"--from {start:g} is outside {recording.name}, {lasts} {seconds(duration)}"
        )
    begin = max(start or 0.0, earliest)
    if stop is not None and not stop > begin:
        raise InputError(f"--to {stop:g} must be later than the start at {seconds(begin)}")
    end = duration if stop is None else min(stop, duration)
    cut = [(max(first, begin), min(last, end)) for first, last in whole]
    first, last = max(cut, key=lambda span: round(span[1] - span[0], 6))
    if last - first + TIME_TOLERANCE < step:
        raise InputError(
            f"{recording.name}: {who} has less than one step of data between "
            f"{seconds(begin)} and {seconds(end)}"
        )
    if max(first - begin, end - last) > bridge + TIME_TOLERANCE:
        notes.append(
            f"{who.capitalize()} has holes, so the run uses its longest stretch, "
            f"{seconds(first)} to {seconds(last)}. Choose another with --from and --to."
        )
    return float(first), float(last)


def _starting_state(
    recording: Recording, seat: int, grid: Array, bridge: float, lead_speed: float, notes: list[str]
) -> tuple[float, float]:
    time, now = recording.time, grid[:1]
    lead_known = time[~np.isnan(_column(recording, recording.speed, seat - 1))]

    def at_start(table: Array) -> float:
        values = _column(recording, table, seat)
        known = np.flatnonzero(~np.isnan(values))
        # The seat's first sample counts even if the lead was first heard a moment later.
        if len(known) and now[0] == lead_known[0] and abs(time[known[0]] - now[0]) <= bridge:
            return float(values[known[0]])
        return float(resample(time, values, now, bridge)[0])

    speed, gap = at_start(recording.speed), at_start(recording.gap)
    if math.isnan(speed):
        speed = float(lead_speed)
        if seat <= recording.ids[-1]:
            notes.append(f"Vehicle {seat} has no speed at the start, so the ego takes the lead's.")
    if gap <= 0:
        notes.append(
            f"Vehicle {seat}'s first gap is {gap:.2f} m, so the ego starts at equilibrium."
        )
        gap = math.nan
    elif math.isnan(gap) and not np.isnan(_column(recording, recording.gap, seat)).all():
        notes.append(f"Vehicle {seat} has no gap at the start, so the ego starts at equilibrium.")
    return max(speed, 0.0), gap


def _from_the_start(recording: Recording, position: Array, ids: tuple[int, ...]) -> Array:
    """Positions count from where the ego starts, so a later start moves them back."""
    lead = _column(recording, recording.position, ids[0])
    position -= np.nan_to_num(position[0, 0] - lead[0])
    return position
