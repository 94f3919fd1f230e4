"""Makes a recording of safe_ccc_msgs/Traffic messages."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Series, assemble, check_clock, check_times, check_values
from v2v_sim.recordings.formats.vehicle_bag import Topic
from v2v_sim.recordings.holes import MAX_INTERPOLATED, resample
from v2v_sim.recordings.recording import REPLACED, Index, Recording
from v2v_sim.recordings.sightings import empty_chain


class Frames(NamedTuple):
    """The messages of a traffic topic."""

    stamps: Index  # ns
    counts: Index  # of each message's vehicles
    vehicles: np.ndarray  # of all messages in turn, as bags.messages.VEHICLE


def assemble_frames(path: Path, frames: Frames, simulated: Mapping[str, Topic]) -> Recording:
    """`simulated` has odom and ground_truth if the bag was recorded from a simulation."""
    odom, truth = simulated.get("odom"), simulated.get("ground_truth")
    is_simulation = bool(odom and truth and len(odom.stamps) and len(truth.stamps))
    if odom and is_simulation and odom.stamps.max() > frames.stamps[-1] > frames.stamps[0]:
        frames = _held_for_a_step(frames)
    time = (frames.stamps - frames.stamps[0]) / 1e9
    check_times(path, Series(time, time))
    if (frames.vehicles["id"] == REPLACED).any():
        return _changing_chain(path, time, frames)
    channels = _fixed_channels(path, time, frames)
    seat = None
    if odom and truth and is_simulation:
        # The traffic topic holds only those ahead of the ego, so the ego itself takes its seat.
        seat = max(channels["speed"]) + 1
        speed = odom._replace(records=odom.records["speed"])
        for quantity, topic in {"speed": speed, "gap": truth}.items():
            channels[quantity][seat] = Series(time, _at(topic, frames.stamps[0], time))
    placed = not np.isnan(frames.vehicles["position"]).all()
    recording = assemble(
        path,
        channels["speed"],
        channels["gap"],
        position=channels["position"] if placed else None,
        lateral_offset=channels["lateral_offset"]
        if frames.vehicles["lateral_offset"].any()
        else None,
    )
    return replace(recording, default_seat=seat)


def _held_for_a_step(frames: Frames) -> Frames:
    """A simulation plays the traffic at the start of each step, and so never its last row."""
    stamps, counts, vehicles = frames
    return Frames(
        np.append(stamps, 2 * stamps[-1] - stamps[-2]),
        np.append(counts, counts[-1]),
        np.concatenate([vehicles, vehicles[len(vehicles) - counts[-1] :]]),
    )


def _at(topic: Topic, origin: int, time: Array) -> Array:
    stamps, first = np.unique(topic.stamps, return_index=True)
    values = np.where(np.isfinite(topic.records[first]), topic.records[first], np.nan)
    return resample((stamps - origin) / 1e9, values, time, MAX_INTERPOLATED)


def _fixed_channels(path: Path, time: Array, frames: Frames) -> dict[str, dict[int, Series]]:
    _, counts, samples = frames
    limits.check_vehicles(int(samples["id"].max()), path)
    ids = np.flatnonzero(np.bincount(samples["id"]))
    limits.check_samples(len(time) * len(ids), path)
    cells = np.repeat(np.arange(len(time)), counts) * len(ids) + np.searchsorted(ids, samples["id"])
    for cell in np.flatnonzero(np.bincount(cells) > 1)[:1]:
        row, column = divmod(cell, len(ids))
        raise InputError(f"{path}, sample {row + 1}: vehicle {ids[column]} is listed twice")

    def channel(field: str) -> dict[int, Series]:
        table = np.full((len(time), len(ids)), np.nan)
        table.ravel()[cells] = samples[field]
        return {int(k): Series(time, column) for k, column in zip(ids, table.T, strict=True)}

    return {field: channel(field) for field in ("speed", "gap", "position", "lateral_offset")}


def _changing_chain(path: Path, time: Array, frames: Frames) -> Recording:
    """Each message lists the chain of its moment, front first, and ends with REPLACED."""
    _, counts, samples = frames
    check_clock(path, Series(time, time))
    ahead = max(int(counts.max()) - 1, 1)
    limits.check_vehicles(ahead, path)
    limits.check_samples(len(time) * ahead, path)
    row = np.repeat(np.arange(len(time)), counts)
    column = np.arange(len(samples)) - counts.cumsum()[row]  # -1 for the last of a message
    is_front = column == -counts[row]
    sound = (samples["id"] == REPLACED) == (column == -1)
    sound &= (
        (samples["id"] > 0) & ~np.isnan(samples["speed"]) & (is_front | ~np.isnan(samples["gap"]))
    )
    for wrong in row[~sound][:1]:
        raise InputError(
            f"{path}, sample {wrong + 1}: a changing chain must give each vehicle's speed and gap, "
            f"and end with vehicle {REPLACED}"
        )
    chain = empty_chain(time.round(6), ahead)
    assert chain.occupants is not None
    chain.occupants[row, column] = samples["id"]
    for quantity, table in {"speed": chain.speed, "gap": chain.gap}.items():
        table[row, column] = samples[quantity]
        for place, values in zip(chain.ids, table.T, strict=True):
            check_values(path, Series(time, values), quantity, place)
    return chain
