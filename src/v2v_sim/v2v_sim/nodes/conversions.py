"""The world's signals to and from ROS messages."""

from collections.abc import Iterable

from safe_ccc_msgs import msg

from safe_ccc_common.nodes.base import stamped
from safe_ccc_common.nodes.conversions import (
    _fields,
)
from v2v_sim.world.signals import TrafficVehicle


def traffic_message(time: float, vehicles: Iterable[TrafficVehicle]) -> msg.Traffic:
    """The vehicles as a message, stamped with a time in s."""
    return stamped(
        msg.Traffic(vehicles=[msg.TrafficVehicle(**v._asdict()) for v in vehicles]), time
    )


def traffic_vehicles(message: msg.Traffic) -> list[TrafficVehicle]:
    """The vehicles of a message."""
    return [TrafficVehicle(*_fields(v, TrafficVehicle._fields)) for v in message.vehicles]
