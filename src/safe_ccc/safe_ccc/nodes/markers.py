"""Markers for RViz and Foxglove, drawn around the ego's front bumper."""

from collections.abc import Sequence
from math import isfinite

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from safe_ccc.control.fusion import Member
from safe_ccc.control.status import ControllerStatus
from safe_ccc.safety.alert import COLLISION, Alarm
from safe_ccc_common.nodes.base import stamped
from safe_ccc_common.nodes.conversions import EGO_FRAME
from safe_ccc_common.signals import VEHICLE_LENGTH

BLUE, GREY = (0.16, 0.44, 0.84, 1.0), (0.7, 0.7, 0.7, 1.0)
GREEN, ORANGE = (0.2, 0.7, 0.4, 0.5), (0.95, 0.5, 0.1, 0.7)
WHITE, YELLOW, RED = (1.0, 1.0, 1.0, 1.0), (1.0, 0.8, 0.1, 1.0), (1.0, 0.15, 0.1, 1.0)
WIDTH, HEIGHT, LETTER = 1.8, 1.5, 1.5  # m
NO_STATUS = ControllerStatus("")


def chain_markers(
    time: float, chain: Sequence[Member], status: ControllerStatus = NO_STATUS
) -> MarkerArray:
    """The ego, the vehicles that it follows, an arc to each sender of them, and the source."""
    body = (VEHICLE_LENGTH, WIDTH, HEIGHT)
    ego = _marker(time, "ego", Marker.CUBE_LIST, body, BLUE, [(-VEHICLE_LENGTH / 2, HEIGHT / 2)])
    centres = [(member.distance + VEHICLE_LENGTH / 2, HEIGHT / 2) for member in chain]
    arcs = [
        (x * share, HEIGHT + 0.4 * x * share * (1 - share))
        for x, _ in centres[1:]
        for segment in range(8)
        for share in (segment / 8, (segment + 1) / 8)
    ]
    places = ", ".join(map(str, status.places))
    label = status.source + (f"\nvehicles {places}" if len(status.places) > 1 else "")
    return MarkerArray(
        markers=[
            ego,
            _label(time, "source", label, WHITE, HEIGHT + 2 * LETTER),
            _marker(time, "vehicles", Marker.CUBE_LIST, body, GREY, centres),
            _marker(time, "v2v_links", Marker.LINE_LIST, (0.15, 0.0, 0.0), BLUE, arcs),
        ]
    )


def safe_distance_markers(time: float, distance: float, intervening: bool) -> MarkerArray:
    known = isfinite(distance) and distance > 0
    size, centre = (distance if known else 1.0, WIDTH, 0.05), [(distance / 2, 0.0)] * known
    colour = ORANGE if intervening else GREEN
    return MarkerArray(
        markers=[_marker(time, "safe_distance", Marker.CUBE_LIST, size, colour, centre)]
    )


def alert_marker(time: float, alarm: Alarm) -> Marker:
    colour = RED if alarm.level == COLLISION else YELLOW
    return _label(time, "alert", alarm.alert.upper(), colour, HEIGHT + 4 * LETTER)


def _label(time: float, name: str, text: str, colour: Sequence[float], height: float) -> Marker:
    """Text above the ego."""
    marker = _marker(time, name, Marker.TEXT_VIEW_FACING, (0.0, 0.0, LETTER), colour, [])
    marker.text, marker.action = text, Marker.ADD if text else Marker.DELETE
    marker.pose.position = Point(x=-VEHICLE_LENGTH / 2, z=height)
    return marker


def _marker(
    time: float,
    name: str,
    kind: int,
    size: Sequence[float],
    colour: Sequence[float],
    points: Sequence[tuple[float, float]],
) -> Marker:
    marker = Marker(
        ns=name,
        type=kind,
        action=Marker.ADD if points else Marker.DELETE,
        scale=Vector3(**dict(zip("xyz", size, strict=True))),
        color=ColorRGBA(**dict(zip("rgba", colour, strict=True))),
        points=[Point(x=x, z=z) for x, z in points],
    )
    return stamped(marker, time, EGO_FRAME)
