"""Writes a recording as a rosbag."""

from pathlib import Path

import numpy as np

from v2v_sim.bags import messages
from v2v_sim.bags.storage import open_writer
from v2v_sim.recordings.recording import Recording

FIRST_STAMP = 10**9  # ns; ROS takes time zero for unset


def write_bag(recording: Recording, path: str | Path, *, overwrite: bool = False) -> None:
    """Writes /recording_info once, then one /traffic message a time stamp."""
    vehicles = np.zeros(recording.speed.shape, messages.VEHICLE)
    vehicles["id"] = recording.ids if recording.occupants is None else recording.occupants
    vehicles["speed"], vehicles["gap"] = recording.speed, recording.gap
    vehicles["acceleration"] = np.nan
    vehicles["position"] = np.nan if recording.position is None else recording.position
    if recording.lateral_offset is not None:
        vehicles["lateral_offset"] = recording.lateral_offset
    sampled = ~(
        np.isnan(recording.speed) & np.isnan(recording.gap) & np.isnan(vehicles["position"])
    )
    # As plain bytes, because numpy leaves the padding of a copied record undefined.
    packed = vehicles.view(f"V{vehicles.itemsize}")
    stamps = FIRST_STAMP + np.rint(recording.time * 1e9).astype(np.int64)
    info = messages.Info(
        recording.name, recording.description, recording.synthetic, recording.default_seat or 0
    )
    topics = {
        messages.INFO_TOPIC: messages.INFO_TYPE,
        messages.TRAFFIC_TOPIC: messages.TRAFFIC_TYPE,
    }
    with open_writer(path, topics, overwrite=overwrite) as write:
        write(messages.INFO_TOPIC, FIRST_STAMP, messages.encode_info(info))
        for stamp, row, present in zip(stamps.tolist(), packed, sampled, strict=True):
            write(
                messages.TRAFFIC_TOPIC,
                stamp,
                messages.encode_traffic(stamp, row[present].tobytes()),
            )
