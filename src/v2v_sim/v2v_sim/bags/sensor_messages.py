"""Reads what a vehicle records out of CDR bytes, with no need for ROS or the definitions."""

import struct

import numpy as np

from v2v_sim.bags.messages import aligned, read_header

ODOMETRY_TYPE = "nav_msgs/msg/Odometry"
RADAR_TYPE, V2V_TYPE = "safe_ccc_msgs/msg/Radar", "safe_ccc_msgs/msg/V2V"
GROUND_TRUTH_TYPE = "safe_ccc_msgs/msg/GroundTruth"


def _record(**fields: str) -> np.dtype:
    return np.dtype([(name, f"<{kind}") for name, kind in fields.items()], align=True)


NUMBER = np.dtype("<f8")
ODOMETRY = _record(x="f8", y="f8", speed="f8", sideways="f8")
RADAR = _record(latency="f8", status="u1", target_id="u8", gap="f8", lead_speed="f8")
SENDER = _record(
    id="u8",
    **dict.fromkeys(("latency", "distance", "lateral_offset", "heading", "speed", "accel"), "f8"),
)
_POSE_BYTES = 8 * (7 + 36)  # a position, an orientation and their covariance


def decode(kind: str, data: bytes) -> tuple[int, bytes]:
    """A message's stamp in nanoseconds, and its content as an array of RECORD_OF[kind].

    Of odometry that is a part of the pose and the twist, and of the ground truth the gap.
    """
    stamp, at = read_header(data)
    count, skipped = 1, 0
    if kind in (ODOMETRY_TYPE, V2V_TYPE):
        (length,) = struct.unpack_from("<I", data, at)
        at += 4
        if kind == V2V_TYPE:
            count = length
        else:
            at, skipped = at + length, _POSE_BYTES - 16  # past child_frame_id; from y to the twist
    start, size = aligned(at, 8), count * RECORD_OF[kind].itemsize
    end = start + skipped + size
    if size and end > len(data):
        raise ValueError(f"a message of type {kind} has only {len(data)} bytes")
    return stamp, data[start : start + 16] + data[end - 16 : end] if skipped else data[start:end]


RECORD_OF = {
    ODOMETRY_TYPE: ODOMETRY,
    GROUND_TRUTH_TYPE: NUMBER,
    RADAR_TYPE: RADAR,
    V2V_TYPE: SENDER,
}
