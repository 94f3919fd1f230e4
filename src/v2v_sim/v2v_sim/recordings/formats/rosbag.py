"""A rosbag2 that holds traffic, or a vehicle's own topics, in MCAP or SQLite storage."""

from array import array
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.bags import messages, sensor_messages
from v2v_sim.bags.backend import Reader
from v2v_sim.bags.sensor_messages import GROUND_TRUTH_TYPE, ODOMETRY_TYPE, RADAR_TYPE, V2V_TYPE
from v2v_sim.bags.storage import open_reader
from v2v_sim.recordings import limits
from v2v_sim.recordings.egos import find_name
from v2v_sim.recordings.formats import traffic_bag, vehicle_bag
from v2v_sim.recordings.formats.vehicle_bag import Topic
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.wording import listed


def read(path: Path, ego: str | None = None) -> Recording:
    """The recording in a bag's folder or storage file. `ego` is a vehicle's namespace."""
    name = path.resolve().name if path.is_dir() else path.stem
    with open_reader(path) as bag:
        if traffic_topic := _traffic_topic(path, bag.topics):
            space = traffic_topic.rpartition("/")[0]
            info, frames = _read_traffic(path, bag, traffic_topic)
            own = {"odom": ODOMETRY_TYPE, "ground_truth": GROUND_TRUTH_TYPE}
            wanted = {k: f"{space}/{k}" for k in own if bag.topics.get(f"{space}/{k}") == own[k]}
            if info.default_seat:  # the whole recording was played, and not only those ahead
                wanted = {}
        else:
            frames, wanted = None, _vehicle_topics(path, bag.topics, ego)
        topics = _read_topics(path, bag, wanted)
    if frames is None:
        return replace(vehicle_bag.rebuild(path, topics), name=name, ego=ego or "")
    recording = traffic_bag.assemble_frames(path, frames, topics)
    return replace(
        recording,
        name=info.name or name,
        description=info.description,
        synthetic=info.synthetic,
        default_seat=recording.default_seat or info.default_seat or None,
    )


def _traffic_topic(path: Path, topics: Mapping[str, str]) -> str:
    found = _of_type(topics, messages.TRAFFIC_TYPE)
    if messages.TRAFFIC_TOPIC in found:
        return messages.TRAFFIC_TOPIC
    if len(found) > 1:
        raise InputError(
            f"{path}: the bag has several traffic topics ({', '.join(found)}); "
            "keep one with 'ros2 bag convert'"
        )
    return found[0] if found else ""


def _vehicle_topics(path: Path, topics: Mapping[str, str], ego: str | None) -> dict[str, str]:
    """The full names of one vehicle's radar, odom and perhaps v2v."""
    spaces = sorted({name.rpartition("/")[0] or "/" for name in _of_type(topics, RADAR_TYPE)})
    if not (odometry := _of_type(topics, ODOMETRY_TYPE)):
        raise InputError(
            f"{path}: the bag has no topic of type {messages.TRAFFIC_TYPE} or {ODOMETRY_TYPE}; "
            f"its topics are {listed(sorted(topics), 12) or 'none'}"
        )
    if not spaces:
        return {"odom": _odometry_topic(path, odometry, ego)}
    if ego is None and len(spaces) > 1:
        raise InputError(
            f"{path}: the bag holds several vehicles ({listed(spaces, 12)}); choose one with --ego"
        )
    space = spaces[0 if ego is None else find_name(path, spaces, "/" + ego.strip("/"), "namespace")]
    chosen = {}
    for role, kind in {"odom": ODOMETRY_TYPE, "radar": RADAR_TYPE, "v2v": V2V_TYPE}.items():
        # A topic may have been remapped, even out of the namespace if the vehicle is alone.
        anywhere = _of_type(topics, kind)
        beside = [name for name in anywhere if (name.rpartition("/")[0] or "/") == space]
        found = beside or anywhere * (len(spaces) == 1)
        found = [name for name in found if name.endswith(f"/{role}")] or found
        if len(found) > 1:
            raise InputError(
                f"{path}: several topics could be {role} ({listed(found, 12)}); "
                "keep one with 'ros2 bag convert'"
            )
        if found:
            chosen[role] = found[0]
        elif role == "odom":
            raise InputError(f"{path}: the bag has no topic of type {kind} in {space}")
    return chosen


def _odometry_topic(path: Path, names: list[str], ego: str | None) -> str:
    """`ego` is the topic's name or its namespace."""
    if ego is not None:
        wanted = "/" + ego.strip("/")
        inside = [name for name in names if name.startswith(wanted.rstrip("/") + "/")]
        names = (inside if wanted not in names else []) or [
            names[find_name(path, names, wanted, "topic")]
        ]
    names = [name for name in names if name.endswith("/odom")] or names
    if len(names) > 1:
        raise InputError(
            f"{path}: several topics hold odometry ({listed(names, 12)}); "
            f"choose one, as with --ego {names[0]}"
        )
    return names[0]


def _of_type(topics: Mapping[str, str], wanted: str) -> list[str]:
    return sorted(name for name, kind in topics.items() if kind == wanted)


def _read_traffic(path: Path, bag: Reader, topic: str) -> tuple[messages.Info, traffic_bag.Frames]:
    stamps, arrivals, counts, packed = array("q"), array("q"), array("q"), bytearray()
    info, info_topic = messages.Info(), topic.rpartition("/")[0] + messages.INFO_TOPIC
    has_info = bag.topics.get(info_topic) == messages.INFO_TYPE
    for name, received, data in bag.messages([topic] + [info_topic] * has_info):
        if name != topic:
            info = messages.decode_info(data)
            continue
        stamp, vehicles = messages.decode_traffic(data)
        arrivals.append(received)
        stamps.append(stamp)
        counts.append(len(vehicles) // messages.VEHICLE.itemsize)
        packed += vehicles
        limits.check_samples(len(packed) // messages.VEHICLE.itemsize, path)
    if not packed:
        raise InputError(f"{path}: the topic {topic} holds no vehicles")
    # A publisher that never sets its stamps leaves only the times of arrival.
    clock = np.array(stamps if any(stamps) else arrivals)
    return info, traffic_bag.Frames(
        clock, np.array(counts), np.frombuffer(packed, messages.VEHICLE)
    )


def _read_topics(path: Path, bag: Reader, wanted: Mapping[str, str]) -> dict[str, Topic]:
    """The records of each role's topic."""
    if not wanted:
        return {}
    read = {name: (array("q"), bytearray()) for name in wanted.values()}
    record_of = {name: sensor_messages.RECORD_OF[bag.topics[name]] for name in read}
    for name, received, data in bag.messages(list(read)):
        stamp, content = sensor_messages.decode(bag.topics[name], data)
        clocks, packed = read[name]
        clocks.extend((stamp, received) * (len(content) // record_of[name].itemsize))
        packed += content
        limits.check_samples(len(clocks) // 2, path)
    topics = {}
    for role, name in wanted.items():
        stamps, arrivals = np.array(read[name][0], np.int64).reshape(-1, 2).T
        topics[role] = Topic(stamps, arrivals, np.frombuffer(bytes(read[name][1]), record_of[name]))
    return topics
