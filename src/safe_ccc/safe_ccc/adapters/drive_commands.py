"""Autoware's Control and AckermannDriveStamped: what they ask for, and our setpoint in them.

Our command is always a copy of an upstream one, so that its steering is never made up.
"""

from collections.abc import Callable
from copy import copy
from math import isnan, nan
from typing import Any, NamedTuple

from safe_ccc.model.motion import clip
from safe_ccc.safety.gate import CommandGate, Setpoint

GENTLEST = 1e-3  # m/s²; in an Ackermann command, 0 would mean "as fast as possible"


class CommandFormat(NamedTuple):
    """How to read a command, in rad, m/s and m/s², and how to write ours."""

    steering: Callable[[Any], float]
    desired: Callable[[Any, CommandGate, float], float]  # upstream, gate and time
    merged: Callable[[Any, Setpoint, Any], Any]  # upstream, setpoint and stamp
    speed: Callable[[Any], float] = lambda command: 0.0
    has_accel: Callable[[Any], bool] = lambda command: False  # or it asks only for a speed
    open_loop: bool = False  # the acceleration sets the pedals, so gravity adds to it


def _control_has_accel(control: Any) -> bool:
    """An acceleration that is filled in counts even if its flag was left unset."""
    return bool(control.longitudinal.is_defined_acceleration or control.longitudinal.acceleration)


def _control_desired(control: Any, gate: CommandGate, now: float) -> float:
    wanted = control.longitudinal
    if _control_has_accel(control):
        return float(wanted.acceleration)
    return gate.accel_towards(now, wanted.velocity)


def _control_merged(upstream: Any, setpoint: Setpoint, stamp: Any) -> Any:
    control = copy(upstream)
    control.stamp = stamp
    control.longitudinal = type(upstream.longitudinal)(
        stamp=stamp,
        velocity=setpoint.speed,
        acceleration=setpoint.accel,
        is_defined_acceleration=True,
    )
    return control


def _ackermann_desired(command: Any, gate: CommandGate, now: float) -> float:
    accel, limit = gate.accel_towards(now, command.drive.speed), abs(command.drive.acceleration)
    if isnan(limit):
        return nan
    return clip(accel, -limit, limit) if limit else accel


def _ackermann_merged(upstream: Any, setpoint: Setpoint, stamp: Any) -> Any:
    command = copy(upstream)
    command.header, command.drive = copy(upstream.header), copy(upstream.drive)
    command.header.stamp = stamp
    command.drive.speed = setpoint.speed
    command.drive.acceleration = max(abs(setpoint.accel), GENTLEST)
    command.drive.jerk = 0.0  # unlimited, since a limit would delay the brakes
    return command


AUTOWARE_CONTROL = CommandFormat(
    lambda control: control.lateral.steering_tire_angle,
    _control_desired,
    _control_merged,
    lambda control: control.longitudinal.velocity,
    _control_has_accel,
    open_loop=True,
)
ACKERMANN = CommandFormat(
    lambda command: command.drive.steering_angle,
    _ackermann_desired,
    _ackermann_merged,
    lambda command: command.drive.speed,
)
