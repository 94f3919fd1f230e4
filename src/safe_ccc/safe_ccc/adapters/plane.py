"""Plane geometry. A point is the complex number x + iy, and a direction is one of length 1."""

from cmath import rect
from math import atan2, hypot, nan
from typing import Any, NamedTuple


class Pose(NamedTuple):
    """A frame in the plane: its origin in m, and the direction of its x axis."""

    position: complex = 0j
    direction: complex = 1 + 0j

    def outward(self, point: complex) -> complex:
        """A point of this pose's own frame, in the frame that the pose is given in."""
        return self.position + point * self.direction

    def inward(self, point: complex) -> complex:
        """A point of the outer frame, as seen from this one."""
        return (point - self.position) * self.direction.conjugate()

    def inverse(self) -> "Pose":
        """The outer frame, as seen from this one."""
        return Pose(self.inward(0j), self.direction.conjugate())

    def advanced(self, distance: float, turn: float) -> "Pose":
        """At the end of a short arc."""
        half = turned(turn / 2)
        chord = distance * (1 - turn * turn / 24)
        return Pose(self.outward(chord * half), self.direction * half * half)


def turned(angle: float) -> complex:
    """The direction at an angle in rad, anticlockwise from the x axis."""
    return rect(1.0, angle)


def length(vector: complex) -> float:
    """For numbers from outside: abs() raises an error where this is infinite."""
    return hypot(vector.real, vector.imag)


def flat(vector: Any) -> complex:
    """The x and y of a ROS vector or point."""
    return complex(vector.x, vector.y)


def facing(q: Any) -> complex:
    """Where a quaternion points the x axis; NaN if nowhere in the plane."""
    axis = complex(q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z, 2 * (q.x * q.y + q.w * q.z))
    return axis / length(axis) if length(axis) > 1e-6 else complex(nan, nan)


def on_arc(point: complex, curvature: float) -> complex:
    """Distance along, plus i times the offset left of, an arc that leaves the origin along x."""
    if abs(curvature) < 1e-7:
        return point
    from_centre = 1 + 1j * curvature * point
    return complex(atan2(from_centre.imag, from_centre.real), 1 - abs(from_centre)) / curvature
