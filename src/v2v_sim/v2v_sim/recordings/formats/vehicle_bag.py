"""Rebuilds the traffic around a vehicle from its own odom, radar and v2v."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import CLEAR, TARGET, VEHICLE_LENGTH
from v2v_sim.recordings import limits
from v2v_sim.recordings.holes import MAX_INTERPOLATED, TIME_TOLERANCE, resample
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.sightings import MOST_AHEAD, Sightings, joined, line_up
from v2v_sim.recordings.smoothing import denoised
from v2v_sim.recordings.wording import seconds

PERIOD = 0.1  # s between the rows of the rebuilt traffic
_SAME_CLOCK = 1.0  # s by which two topics' delays into the bag may differ
_LANE_HALF_WIDTH = 1.75  # m
_SAME_DIRECTION = np.cos(0.8)
_OFFSET_WINDOW = 11  # rows over which a sender's lateral offset is averaged
_LEAST_LEAP, _LEAST_JOLT = 3.0, 1.0  # m and m/s between two readings that mean another target
# A sender this little beyond the radar's target is that target: m, and s of its travel.
_MATCH_DISTANCE, _MATCH_TIME = 5.5, 0.2


class Topic(NamedTuple):
    """One topic's records, each with its message's stamp and time of arrival in ns."""

    stamps: np.ndarray
    arrivals: np.ndarray
    records: np.ndarray


class _Samples(NamedTuple):
    time: Array  # s at which each was measured
    records: np.ndarray

    def in_order(self, usable: np.ndarray) -> "_Samples":
        """The usable samples, sorted, and one for each time."""
        time, first = np.unique(self.time[usable].round(6), return_index=True)
        return _Samples(time, self.records[usable][first])


def rebuild(path: Path, topics: Mapping[str, Topic]) -> Recording:
    """The changing chain that the topics odom, radar and perhaps v2v show."""
    notes: list[str] = []
    samples = _on_one_clock(path, topics, notes)
    odom = samples["odom"].in_order(np.abs(samples["odom"].records) <= limits.MAX_SPEED)
    radar = samples["radar"].in_order(_is_reading(samples["radar"].records))
    for name, (time, _) in {"odom": odom, "radar": radar}.items():
        if len(time) < 2:
            raise InputError(f"{path}: its {name} topic has fewer than two usable messages")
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
    steps = np.diff(odom.time) * (odom.records[1:] + odom.records[:-1]) / 2
    odometer = _Samples(odom.time, np.r_[0.0, steps.cumsum()])

    lead = joined(list(_targets(radar, odometer, grid)))
    seen = [lead]
    if "v2v" in samples:
        seen.append(
            _beyond(lead, joined(list(_senders(samples["v2v"], odometer, grid))), len(grid))
        )
    else:
        notes.append("The bag has no V2V messages, so only the lead is known.")
    return replace(
        line_up(time, speed, joined(seen)),
        description=f"Traffic rebuilt from a vehicle's own {', '.join(samples)}",
        notes=tuple(notes),
    )


def _on_one_clock(path: Path, topics: Mapping[str, Topic], notes: list[str]) -> dict[str, _Samples]:
    """The times of measurement in s. They come from the stamps if all topics share a clock."""
    topics = {name: t for name, t in topics.items() if len(t.records) or name != "v2v"}
    filled = [topic for topic in topics.values() if len(topic.records)]
    delays = [np.median(topic.arrivals - topic.stamps) / 1e9 for topic in filled] or [0.0]
    stamped = all(topic.stamps.any() for topic in filled) and np.ptp(delays) < _SAME_CLOCK
    if not stamped:
        notes.append("The topics' stamps are not on one clock, so their times of arrival are used.")
    clocks = {name: t.stamps if stamped else t.arrivals for name, t in topics.items()}
    zero = int(clocks["odom"][0]) if len(clocks["odom"]) else 0
    for row in np.flatnonzero(np.diff(clocks["odom"]) < -1e9)[:1]:
        when = seconds((clocks["odom"][row] - zero) / 1e9)
        raise InputError(
            f"{path}: the stamps of odom run backwards {when} into the bag; "
            "cut it there with 'ros2 bag convert'"
        )
    samples = {}
    for name, (_, _, records) in topics.items():
        latency = 0.0 if name == "odom" else records["latency"]
        samples[name] = _Samples((clocks[name] - zero) / 1e9 - latency, records)
    return samples


def _is_recent(latency: Array) -> np.ndarray:
    return (latency >= -PERIOD) & (latency <= MAX_INTERPOLATED)


def _is_reading(radar: np.ndarray) -> np.ndarray:
    plausible = (np.abs(radar["gap"]) < 1e5) & (np.abs(radar["lead_speed"]) <= limits.MAX_SPEED)
    sees = (radar["status"] == CLEAR) | ((radar["status"] == TARGET) & plausible)
    return sees & _is_recent(radar["latency"])


def _targets(radar: _Samples, odometer: _Samples, grid: Array) -> Iterator[Sightings]:
    """Each vehicle that was the radar's target, until the reading that shows another or none."""
    hits = np.flatnonzero(radar.records["status"] == TARGET)
    time, readings = radar.time[hits], radar.records[hits]
    speed, position = readings["lead_speed"], readings["gap"] + np.interp(time, *odometer)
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


def _is_another(time: Array, position: Array, speed: Array, target_id: np.ndarray) -> np.ndarray:
    """Whether each reading but the first shows another vehicle than the one before.

    Radars lose a target for a moment, rename it, or name none at all. But no vehicle jumps.
    """
    interval = np.diff(time)
    leap = np.abs(np.diff(position) - interval * (speed[1:] + speed[:-1]) / 2)
    jolt = np.abs(np.diff(speed))

    def stands_out(values: Array, least: float) -> np.ndarray:
        return values > max(least, 8 * np.median(values) if len(values) else 0.0)

    renamed = target_id[1:] != target_id[:-1]
    return (
        (interval > MAX_INTERPOLATED + TIME_TOLERANCE)
        | stands_out(np.maximum(leap - interval**2, 0.0), _LEAST_LEAP)
        | renamed & stands_out(jolt, _LEAST_JOLT)
    )


def _senders(v2v: _Samples, odometer: _Samples, grid: Array) -> Iterator[Sightings]:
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
        time, track = _Samples(v2v.time[own], sent[own]).in_order(np.ones(len(own), bool))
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
