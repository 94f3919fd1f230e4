"""The injected faults that strike the vehicle's own side; v2v_sim injects those of the sensors."""

from math import nan

from safe_ccc.cruise import Cruise
from safe_ccc_common.signals import ORIGIN

FULL_THROTTLE = 10.0  # m/s²


def corrupt_command(accel: float, fault: str) -> float | None:
    """The desired command as a failing controller sends it; None is silence."""
    if fault == "command_silent":
        return None
    return {"command_nan": nan, "command_full_throttle": FULL_THROTTLE}.get(fault, accel)


def corrupt_speed(speed: float, fault: str) -> float:
    """The odometry's speed in m/s under this fault."""
    return {"odom_nan": nan, "odom_reversed": -speed}.get(fault, speed)


class FaultyCruise(Cruise):
    """A Cruise whose controller fails as the parameter `fault` says."""

    def _request(self, now: float, ours: float, desired: float | None) -> float | None:
        return corrupt_command(ours, self.settings.injection.fault_at(now - ORIGIN))
