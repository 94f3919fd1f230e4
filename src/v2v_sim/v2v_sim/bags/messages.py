"""The two messages of a traffic bag as CDR bytes.

A general decoder builds an object for every vehicle at every step, which takes longer than the
run itself. Here the vehicles stay packed, for numpy to read all at once.
"""

import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

TRAFFIC_TOPIC, TRAFFIC_TYPE = "/traffic", "safe_ccc_msgs/msg/Traffic"
INFO_TOPIC, INFO_TYPE = "/recording_info", "safe_ccc_msgs/msg/RecordingInfo"

# Links to the files in safe_ccc_msgs, so that bags can be written where ROS is not installed.
DEFINITIONS = Path(__file__).parent

# CDR counts its alignment from the end of these four bytes.
_LITTLE_ENDIAN_CDR = b"\x00\x01\x00\x00"
_STAMP_AND_FRAME = struct.Struct("<iII")
_UINT32 = struct.Struct("<I")


def _layout(message: str) -> np.dtype:
    lines = (DEFINITIONS / f"{message}.msg").read_text().splitlines()
    fields = filter(None, (line.partition("#")[0].split() for line in lines))
    return np.dtype([(name, np.dtype(kind).newbyteorder("<")) for kind, name in fields], align=True)


VEHICLE = _layout("TrafficVehicle")  # a uint32, four bytes of padding, then float64s


class Info(NamedTuple):
    """The fields of safe_ccc_msgs/RecordingInfo."""

    name: str = ""
    description: str = ""
    synthetic: bool = False
    default_seat: int = 0


def encode_traffic(nanoseconds: int, vehicles: bytes) -> bytes:
    """`vehicles` is an array of VEHICLE. The frame is left empty."""
    header = _STAMP_AND_FRAME.pack(*divmod(nanoseconds, 10**9), 1) + bytes(4)
    count = _UINT32.pack(len(vehicles) // VEHICLE.itemsize)
    # The first id shares eight bytes with the count, and so goes without its padding.
    return _LITTLE_ENDIAN_CDR + header + count + vehicles[:4] + vehicles[8:]


def read_header(data: bytes) -> tuple[int, int]:
    """The stamp in nanoseconds of a message that begins with a header, and where the rest is."""
    _check_encoding(data)
    sec, nanosec, frame_length = _STAMP_AND_FRAME.unpack_from(data, 4)
    return sec * 10**9 + nanosec, aligned(4 + _STAMP_AND_FRAME.size + frame_length, 4)


def decode_traffic(data: bytes) -> tuple[int, bytes]:
    """The stamp in nanoseconds, and the vehicles as an array of VEHICLE."""
    stamp, at = read_header(data)
    (count,) = _UINT32.unpack_from(data, at)
    vehicles = b""
    if count:
        floats = aligned(at + 8, 8)
        end = floats - 8 + count * VEHICLE.itemsize
        if not 0 <= len(data) - end < 8:
            raise ValueError(f"a Traffic message of {len(data)} bytes lists {count} vehicles")
        vehicles = data[at + 4 : at + 8] + bytes(4) + data[floats:end]
    return stamp, vehicles


def encode_info(info: Info) -> bytes:
    """The message as little-endian CDR."""

    def padded(data: bytes) -> bytes:
        return data.ljust(aligned(len(data), 4), b"\0")

    data = _LITTLE_ENDIAN_CDR
    for text in (info.name, info.description):
        encoded = text.encode(errors="replace") + b"\0"
        data = padded(data) + _UINT32.pack(len(encoded)) + encoded
    return padded(data + bytes([info.synthetic])) + _UINT32.pack(info.default_seat)


def decode_info(data: bytes) -> Info:
    """The fields of a serialised message."""
    _check_encoding(data)
    end, texts = 4, []
    for _ in range(2):
        start = aligned(end, 4) + 4
        end = start + _UINT32.unpack_from(data, start - 4)[0]
        texts.append(data[start : end - 1].decode(errors="replace"))
    (seat,) = _UINT32.unpack_from(data, aligned(end + 1, 4))
    return Info(texts[0], texts[1], bool(data[end]), seat)


def aligned(offset: int, size: int) -> int:
    """The first offset from this one on at which CDR puts a number of `size` bytes."""
    return offset + (4 - offset) % size


def _check_encoding(data: bytes) -> None:
    if data[:2] != _LITTLE_ENDIAN_CDR[:2]:
        raise ValueError("a message is not in little-endian CDR")
