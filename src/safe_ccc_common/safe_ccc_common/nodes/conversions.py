"""Radar, V2V and speed limits to and from ROS messages."""

from collections.abc import Iterable
from typing import Any

from safe_ccc_msgs import msg

from safe_ccc_common.nodes.base import seconds, stamped
from safe_ccc_common.signals import RadarReading, SpeedLimit, V2VSender

EGO_FRAME = "base_link"


def _fields(message: Any, names: Iterable[str]) -> list[Any]:
    return [getattr(message, name) for name in names]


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


def speed_limits_message(time: float, limits: Iterable[SpeedLimit]) -> msg.SpeedLimits:
    listed = [msg.SpeedLimit(**limit._asdict()) for limit in limits]
    return stamped(msg.SpeedLimits(limits=listed), time, EGO_FRAME)


def speed_limits(message: msg.SpeedLimits) -> list[SpeedLimit]:
    return [SpeedLimit(*_fields(limit, SpeedLimit._fields)) for limit in message.limits]
