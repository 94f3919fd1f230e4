"""Rebuilds the traffic around a vehicle from its own speed, its radar and what it heard."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import CLEAR, TARGET, VEHICLE_LENGTH
from v2v_sim.recordings import limits
from v2v_sim.recordings.holes import MAX_INTERPOLATED, TIME_TOLERANCE, resample
from v2v_sim.recordings.kinematics import integral, running_median
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.sightings import MOST_AHEAD, Sightings, joined, line_up
from v2v_sim.recordings.smoothing import denoised

PERIOD = 0.1  # s between the rows of the rebuilt traffic
_LANE_HALF_WIDTH = 1.75  # m
_SAME_DIRECTION = np.cos(0.8)
_OFFSET_WINDOW = 11  # rows over which a sender's lateral offset is averaged
_LEAST_LEAP, _LEAST_JOLT = 3.0, 1.0  # m and m/s between two readings that mean another target
_SPEED_WINDOW = 1.5  # s over which a target's speed is judged
_LEAST_SPIKE, _HARDEST = 3.0, 10.0  # m/s and m/s²
# A sender this little beyond the radar's target is that target: m, and s of its travel.
_MATCH_DISTANCE, _MATCH_TIME = 5.5, 0.2


class Samples(NamedTuple):
    """One sensor's records, as in bags.sensor_messages. Those of odometry are plain speeds."""

    time: Array  # s at which each was measured
    records: np.ndarray

    def in_order(self, usable: np.ndarray) -> "Samples":
        """The usable samples, sorted, and one for each time."""
        time, first = np.unique(self.time[usable].round(6), return_index=True)
        return Samples(time, self.records[usable][first])


def rebuild(path: Path, odom: Samples, radar: Samples, v2v: Samples | None = None) -> Recording:
    """The changing chain that these show. Their times are on one clock, in any order."""
    odom = odom.in_order(np.abs(odom.records) <= limits.MAX_SPEED)
    radar = radar.in_order(_is_reading(radar.records))
    for name, (time, _) in {"odom": odom, "radar": radar}.items():
        if len(time) < 2:
            raise InputError(f"{path}: its {name} has fewer than two usable samples")
    origin, end = min(odom.time[0], radar.time[0]), min(odom.time[-1], radar.time[-1])
    if end - origin > limits.MAX_DURATION:
        raise InputError(
            f"{path}: its stamps span {(end - origin) / 3600:.1f} hours, over the limit of "
            f"{limits.MAX_DURATION / 3600:g}"
        )
    time = (PERIOD * np.arange((end - origin + TIME_TOLERANCE) // PERIOD + 1)).round(6)
    limits.check_samples(len(time) * (MOST_AHEAD + 1), path)
    grid = (origin + time).round(6)

    speed = resample(odom.time, np.maximum(odom.records, 0.0), grid, MAX_INTERPOLATED)
    is_heard = resample(radar.time, np.zeros(len(radar.time)), grid, MAX_INTERPOLATED) == 0
    begun = grid > max(odom.time[0], radar.time[0]) - PERIOD
    speed[~(is_heard & begun)] = np.nan
    if np.count_nonzero(~np.isnan(speed)) < 2:
        raise InputError(f"{path}: its odom and radar were never recorded at the same time")
    odometer = Samples(odom.time, integral(*odom))

    lead = joined(list(_targets(radar, odometer, grid)))
    seen = [lead]
    if v2v:
        seen.append(_beyond(lead, joined(list(_senders(v2v, odometer, grid))), len(grid)))
    return line_up(time, speed, joined(seen))


def _is_recent(latency: Array) -> np.ndarray:
    return (latency >= -PERIOD) & (latency <= MAX_INTERPOLATED)


def _is_reading(radar: np.ndarray) -> np.ndarray:
    plausible = (np.abs(radar["gap"]) < 1e5) & ~(np.abs(radar["lead_speed"]) > limits.MAX_SPEED)
    sees = (radar["status"] == CLEAR) | ((radar["status"] == TARGET) & plausible)
    return sees & _is_recent(radar["latency"])


def _targets(radar: Samples, odometer: Samples, grid: Array) -> Iterator[Sightings]:
    """Each vehicle that was the radar's target, until the reading that shows another or none."""
    hits = np.flatnonzero(radar.records["status"] == TARGET)
    time, readings = radar.time[hits], radar.records[hits]
    speed, position = readings["lead_speed"], readings["gap"] + np.interp(time, *odometer)
    if (unknown := np.isnan(speed)).any():
        speed = np.where(unknown, _speed_of(time, position), speed)
    speed = _without_spikes(time, speed)
    changes = _is_another(time, position, speed, readings["target_id"])
    bounds = np.r_[0, np.flatnonzero(changes) + 1, len(time)]
    # A target holds from its first reading, or from the bag's start, until the next other reading.
    edges = np.r_[-np.inf, radar.time[1:], np.inf] - TIME_TOLERANCE
    for number, (first, end) in enumerate(pairwise(bounds) if len(hits) else ()):
        rows = np.arange(*np.searchsorted(grid, edges[[hits[first], hits[end - 1] + 1]]))
        own, at = slice(first, end), grid[rows]
        speeds = denoised(np.interp(at, time[own], speed[own]), PERIOD)
        beyond_ends = at - at.clip(time[first], time[end - 1])
        positions = np.interp(at, time[own], position[own]) + beyond_ends * speeds
        yield _sighting(rows, number, positions - np.interp(at, *odometer), speeds)


def _speed_of(time: Array, position: Array) -> Array:
    """For a radar that gives only a gap. Its leaps from one target to another are no motion."""
    if len(time) < 2:
        return np.zeros(len(time))
    interval, moved = np.diff(time), np.diff(position)
    usual = interval * running_median(moved / interval, 9)
    is_leap = _stands_out(np.abs(moved - usual), _LEAST_LEAP) | (interval > MAX_INTERPOLATED)
    way = np.r_[0.0, np.where(is_leap, usual, moved).cumsum()]
    first, last = (
        (time - _SPEED_WINDOW / 2).clip(time[0]),
        (time + _SPEED_WINDOW / 2).clip(None, time[-1]),
    )
    speed = (np.interp(last, time, way) - np.interp(first, time, way)) / (last - first)
    return speed.clip(0.0, limits.MAX_SPEED)


def _without_spikes(time: Array, speed: Array) -> Array:
    """For a moment a radar may report the speed of a sign or a bridge. A step is kept."""
    half = round(_SPEED_WINDOW / 2 / np.median(np.diff(time))) if len(time) > 1 else 0
    if not 2 <= half < len(time):
        return speed
    usual = running_median(speed, 2 * min(half, 25) + 1)
    near = np.convolve(_stands_out(np.abs(speed - usual), _LEAST_SPIKE), np.ones(5))[2:-2]
    return np.where(near > 0, usual, speed)


def _stands_out(values: Array, least: float) -> np.ndarray:
    return values > max(least, 8 * np.median(values) if len(values) else 0.0)


def _is_another(time: Array, position: Array, speed: Array, target_id: np.ndarray) -> np.ndarray:
    """Whether each reading but the first shows another vehicle than the one before.

    Radars lose a target for a moment, rename it, or name none at all. But no vehicle jumps.
    """
    interval = np.diff(time)
    leap = np.abs(np.diff(position) - interval * (speed[1:] + speed[:-1]) / 2)
    jolt = np.abs(np.diff(speed))
    renamed = target_id[1:] != target_id[:-1]
    return (
        (interval > MAX_INTERPOLATED + TIME_TOLERANCE)
        | _stands_out(np.maximum(leap - interval**2, 0.0), _LEAST_LEAP)
        | _stands_out(jolt - _HARDEST * interval, _LEAST_SPIKE)
        | renamed & _stands_out(jolt, _LEAST_JOLT)
    )


def _senders(v2v: Samples, odometer: Samples, grid: Array) -> Iterator[Sightings]:
    """Each sender, while it is heard and drives in our lane."""
    sent = v2v.records
    usable = (
        (sent["speed"] >= 0) & (sent["speed"] <= limits.MAX_SPEED) & _is_recent(sent["latency"])
    )
    for field in ("distance", "lateral_offset", "heading"):
        usable &= np.abs(sent[field]) < 1e5
    usable[usable] = np.cos(sent["heading"][usable]) > _SAME_DIRECTION
    order = np.flatnonzero(usable)[np.argsort(sent["id"][usable], kind="stable")]
    firsts = np.unique(sent["id"][order], return_index=True)[1]
    for number, own in enumerate(np.split(order, firsts)[1:]):
        time, track = Samples(v2v.time[own], sent[own]).in_order(np.ones(len(own), bool))
        rows = np.arange(*np.searchsorted(grid, [time[0] - PERIOD / 2, time[-1] + PERIOD / 2]))
        if not len(rows):
            continue
        at = grid[rows]
        speed = resample(time, track["speed"], at, MAX_INTERPOLATED)
        position = np.interp(at, time, track["distance"] + np.interp(time, *odometer))
        offset = np.pad(np.interp(at, time, track["lateral_offset"]), _OFFSET_WINDOW // 2, "edge")
        offset = np.convolve(offset, np.full(_OFFSET_WINDOW, 1 / _OFFSET_WINDOW), "valid")
        seen = _sighting(rows, -1 - number, position - np.interp(at, *odometer), speed)
        yield seen.where(~np.isnan(speed) & (np.abs(offset) < _LANE_HALF_WIDTH))


def _beyond(lead: Sightings, senders: Sightings, rows: int) -> Sightings:
    """The senders beyond the radar's target, each once even if it changes its ID."""
    nearest = np.full(rows, np.inf)
    nearest[lead.row] = lead.distance + _MATCH_DISTANCE + _MATCH_TIME * lead.speed
    senders = senders.where(senders.distance > nearest[senders.row])
    senders = senders.where(np.lexsort((senders.distance, senders.row)))
    another_row = np.diff(senders.row, prepend=-1) > 0
    return senders.where(another_row | (np.diff(senders.distance, prepend=0.0) >= 4.0))


def _sighting(rows: np.ndarray, vehicle: int, distance: Array, speed: Array) -> Sightings:
    count = len(rows)
    return Sightings(rows, np.full(count, vehicle), distance, np.full(count, VEHICLE_LENGTH), speed)
