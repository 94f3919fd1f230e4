"""The injected faults that strike the vehicle's own side; v2v_sim injects those of the sensors."""

from math import nan

FULL_THROTTLE = 10.0  # m/s²


def corrupt_command(accel: float, fault: str) -> float | None:
    """The desired command as a failing controller sends it; None is silence."""
    if fault == "command_silent":
        return None
    return {"command_nan": nan, "command_full_throttle": FULL_THROTTLE}.get(fault, accel)


def corrupt_speed(speed: float, fault: str) -> float:
    """The odometry's speed in m/s under this fault."""
    return nan if fault == "odom_nan" else speed
