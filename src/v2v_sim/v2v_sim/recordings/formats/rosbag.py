"""A rosbag2 with a topic of safe_ccc_msgs/Traffic, in MCAP or SQLite storage."""

from array import array
from dataclasses import replace
from pathlib import Path

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.bags import messages
from v2v_sim.bags.storage import open_reader
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Series, assemble, check_times
from v2v_sim.recordings.recording import Recording


def read(path: Path) -> Recording:
    """The recording that a bag's folder, or its one storage file, holds."""
    stamps, arrivals, counts, packed = array("q"), array("q"), array("q"), bytearray()
    info = messages.Info(name=path.resolve().name if path.is_dir() else path.stem)
    with open_reader(path) as bag:
        traffic_topic = _traffic_topic(path, bag.topics)
        info_topic = traffic_topic.rpartition("/")[0] + messages.INFO_TOPIC
        has_info = bag.topics.get(info_topic) == messages.INFO_TYPE
        for topic, received, data in bag.messages([traffic_topic] + [info_topic] * has_info):
            if topic != traffic_topic:
                info = messages.decode_info(data)
                continue
            stamp, vehicles = messages.decode_traffic(data)
            arrivals.append(received)
            stamps.append(stamp)
            counts.append(len(vehicles) // messages.VEHICLE.itemsize)
            packed += vehicles
            limits.check_samples(len(packed) // messages.VEHICLE.itemsize, path)
    if not packed:
        raise InputError(f"{path}: the topic {traffic_topic} holds no vehicles")
    # A publisher that never sets its stamps leaves only the times of arrival.
    recording = _assemble(
        path, np.array(stamps if any(stamps) else arrivals), np.array(counts), packed
    )
    return replace(
        recording,
        name=info.name or recording.name,
        description=info.description,
        synthetic=info.synthetic,
        default_seat=info.default_seat or None,
    )


def _traffic_topic(path: Path, topics: dict[str, str]) -> str:
    found = sorted(name for name, kind in topics.items() if kind == messages.TRAFFIC_TYPE)
    if messages.TRAFFIC_TOPIC in found:
        return messages.TRAFFIC_TOPIC
    if not found:
        raise InputError(f"{path}: the bag has no topic of type {messages.TRAFFIC_TYPE}")
    if len(found) > 1:
        raise InputError(
            f"{path}: the bag has several traffic topics ({', '.join(found)}); "
            "keep one with 'ros2 bag convert'"
        )
    return found[0]


def _assemble(path: Path, stamps: np.ndarray, counts: np.ndarray, packed: bytearray) -> Recording:
    time = (stamps - stamps[0]) / 1e9
    check_times(path, Series(time, time))
    samples = np.frombuffer(packed, messages.VEHICLE)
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

    placed = not np.isnan(samples["position"]).all()
    return assemble(
        path,
        channel("speed"),
        channel("gap"),
        position=channel("position") if placed else None,
        lateral_offset=channel("lateral_offset") if samples["lateral_offset"].any() else None,
    )
