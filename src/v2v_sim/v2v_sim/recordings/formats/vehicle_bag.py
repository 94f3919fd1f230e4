"""A vehicle's own bag: the traffic that its radar and radio show, or else its drive."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits, rebuilding
from v2v_sim.recordings.assembly import Series, assemble
from v2v_sim.recordings.kinematics import speed_along
from v2v_sim.recordings.rebuilding import Samples
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.wording import seconds

_SAME_CLOCK = 1.0  # s by which two topics' delays into the bag may differ


class Topic(NamedTuple):
    """One topic's records, each with its message's stamp and time of arrival in ns."""

    stamps: np.ndarray
    arrivals: np.ndarray
    records: np.ndarray


def rebuild(path: Path, topics: Mapping[str, Topic]) -> Recording:
    """The changing chain that the topics odom, radar and perhaps v2v show, or odom's drive."""
    notes: list[str] = []
    samples = _on_one_clock(path, topics, notes)
    odom = samples["odom"]
    if "radar" not in samples:
        return _drive(path, odom, notes)
    if "v2v" not in samples:
        notes.append("The bag has no V2V messages, so only the lead is known.")
    speed = Samples(odom.time, odom.records["speed"])
    return replace(
        rebuilding.rebuild(path, speed, samples["radar"], samples.get("v2v")),
        description=f"Traffic rebuilt from a vehicle's own {', '.join(samples)}",
        notes=tuple(notes),
    )


def _drive(path: Path, odom: Samples, notes: list[str]) -> Recording:
    notes.append("The bag has no radar of ours, so the ego follows the vehicle that recorded it.")
    # Some publishers give the twist in the map's frame, and some give only a pose.
    speed = np.hypot(odom.records["speed"], odom.records["sideways"])
    time, records = odom.in_order(speed <= limits.MAX_SPEED)
    if len(time) < 2:
        raise InputError(f"{path}: its odom has fewer than two usable samples")
    speed = np.hypot(records["speed"], records["sideways"])
    if not speed.any():
        notes.append("The odometry's twist is zero throughout, so the speeds come from its pose.")
        time, speed = speed_along(time, np.c_[records["x"], records["y"]])
    description = "The drive in a vehicle's own odom"
    return assemble(path, {1: Series(time, speed)}, {}, description=description, notes=notes)


def _on_one_clock(path: Path, topics: Mapping[str, Topic], notes: list[str]) -> dict[str, Samples]:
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
        samples[name] = Samples((clocks[name] - zero) / 1e9 - latency, records)
    return samples
