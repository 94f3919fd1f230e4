"""What all conversions share in reading a message."""

from typing import Any

from safe_ccc.safety.reasons import Defect


def stamp_of(message: Any) -> float:
    """The stamp of a message's header, in s."""
    stamp = message.header.stamp
    return float(stamp.sec + stamp.nanosec / 1e9)


def too_old(stamp: float) -> Defect:
    """What is wrong with a message whose stamp, in s, is too old. One of 0 was never set."""
    return Defect.STALE if stamp else Defect.UNSTAMPED
