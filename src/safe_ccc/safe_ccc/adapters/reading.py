"""What all conversions share in reading a message."""

from typing import Any


def stamp_of(message: Any) -> float:
    """The stamp of a message's header, in s."""
    stamp = message.header.stamp
    return float(stamp.sec + stamp.nanosec / 1e9)
