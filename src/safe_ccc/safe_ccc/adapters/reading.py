"""What all conversions share in reading a message."""

from typing import Any


class Unusable(Exception):
    """The inputs do not allow a judgement. The message says why, in a few words."""


def stamp_of(message: Any) -> float:
    stamp = message.header.stamp
    return float(stamp.sec + stamp.nanosec / 1e9)
