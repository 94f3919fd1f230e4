"""The world's signals to and from ROS messages."""

from collections.abc import Iterable
from typing import Any

from safe_ccc_msgs import msg

from v2v_sim.nodes.base import seconds, stamped
from v2v_sim.world.signals import RadarReading, TrafficVehicle, V2VSender

EGO_FRAME = "base_link"


def _fields(message: Any, names: Iterable[str]) -> list[Any]:
    return [getattr(message, name) for name in names]


def traffic_message(time: float, vehicles: Iterable[TrafficVehicle]) -> msg.Traffic:
    return stamped(
        msg.Traffic(vehicles=[msg.TrafficVehicle(**v._asdict()) for v in vehicles]), time
    )


def traffic_vehicles(message: msg.Traffic) -> list[TrafficVehicle]:
    return [TrafficVehicle(*_fields(v, TrafficVehicle._fields)) for v in message.vehicles]


def radar_message(reading: RadarReading) -> msg.Radar:
    fields = reading._asdict()
    time = fields.pop("stamp")
    return stamped(msg.Radar(**fields), time, EGO_FRAME)


def radar_reading(message: msg.Radar) -> RadarReading:
    return RadarReading(seconds(message.header.stamp), *_fields(message, RadarReading._fields[1:]))


def v2v_message(time: float, senders: Iterable[V2VSender]) -> msg.V2V:
    return stamped(
        msg.V2V(senders=[msg.V2VSender(**s._asdict()) for s in senders]), time, EGO_FRAME
    )


def v2v_senders(message: msg.V2V) -> list[V2VSender]:
    return [V2VSender(*_fields(sender, V2VSender._fields)) for sender in message.senders]
