"""How the vehicle answers commands: delay, actuator, saturation and resistance."""

from dataclasses import dataclass, field

from safe_ccc.model.motion import (
    LAST,
    RING,
    actuator_response,
    clip,
    euler_travel,
    forces,
    new_ring,
    resistance,
    travel,
)
from safe_ccc.parameters.settings import Settings

INSTANT = 1e-9  # s; times this close are the same


@dataclass(slots=True)
class VehicleState:
    """The vehicle at one time, in s, m, m/s and m/s², with the commands still under way."""

    time: float
    speed: float
    position: float = 0.0
    acting: float = 0.0  # the command in force
    actuator: float = 0.0
    first: int = 0  # the pending entries of the two rings, up to but not including `end`
    end: int = 0
    due: list[float] = field(default_factory=new_ring)
    pending: list[float] = field(default_factory=new_ring)


def send(state: VehicleState, stamp: float, accel: float, settings: Settings) -> None:
    """Queues a command, to act after the delay. In a full queue it replaces the newest."""
    state.end = min(state.end + 1, state.first + RING)
    slot = (state.end - 1) & LAST
    state.due[slot], state.pending[slot] = stamp + settings.vehicle.delay, accel


def advance(state: VehicleState, until: float, settings: Settings) -> float:
    """Moves on to this time, and returns the work done in J/kg; negative when braking."""
    work = 0.0
    while state.time < until:
        end = until
        while state.first < state.end:
            due = state.due[state.first & LAST]
            if due > state.time + INSTANT:
                end = due if due < until - INSTANT else until
                break
            state.acting = state.pending[state.first & LAST]
            state.first += 1
        work += _move(state, end - state.time, settings)
        state.time = end
    return work


def _move(state: VehicleState, duration: float, settings: Settings) -> float:
    vehicle, speed = settings.vehicle, state.speed
    hardest = -vehicle.max_braking - resistance(speed, vehicle)
    target = clip(state.acting, hardest, vehicle.max_accel)
    state.actuator, delivered = actuator_response(state.actuator, target, duration, vehicle)
    traction, accel = forces(delivered, speed, vehicle, settings.plant)
    if settings.timing.paper_conventions:
        distance, state.speed = euler_travel(speed, accel, duration, settings.policy.v_max)
    else:
        distance, state.speed = travel(speed, accel, duration)
    state.position += distance
    return traction * distance
