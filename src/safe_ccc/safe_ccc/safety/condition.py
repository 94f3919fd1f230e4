"""The sampled, delay-aware barrier condition. docs/safety.md proves what it guarantees."""

from math import sqrt
from typing import NamedTuple

from safe_ccc.model.motion import travel
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.barrier import barrier_value

RESERVE = 0.001  # m kept in hand, so that rounding cannot take h below zero
STOP_SLACK = 0.5  # m by which an even stop stays clear of the barrier
BISECTIONS = 12  # finds a_cbf to 2 mm/s², erring on the safe side


class PredictedState(NamedTuple):
    """The worst state at the first moment that a command sent now can act."""

    gap: float
    speed: float
    lead_speed: float
    held: float  # the most that the actuator, or an earlier command, may still deliver then


class FilterModel(NamedTuple):
    """What the condition depends on, apart from the state."""

    vehicle: Vehicle
    barrier: Barrier
    comfort_braking: float
    period: float  # the longest that one command stays in force


def worst_lead(gap: float, lead_speed: float, age: float, barrier: Barrier) -> tuple[float, float]:
    """How far ahead of where we were, and how slow, the lead can be some time after a reading."""
    slowest = max(lead_speed - barrier.lead_speed_error, 0.0)
    distance, speed = travel(slowest, -barrier.lead_braking, age)
    return gap - barrier.gap_error - RESERVE + distance, speed


def sure_braking(terms: FilterModel) -> float:
    return terms.vehicle.max_braking - terms.barrier.accel_error


def worst_barrier(state: PredictedState, terms: FilterModel) -> float:
    return barrier_value(
        state.gap, state.speed, state.lead_speed, sure_braking(terms), terms.barrier
    )


def settling_time(command: float, terms: FilterModel) -> float:
    """For how long holding a command covers the actuator's whole way from it to full braking."""
    vehicle = terms.vehicle
    time = vehicle.actuator_lag + terms.barrier.delay_spread
    if vehicle.brake_buildup > 0.0:
        time += (command + vehicle.max_braking) / (2.0 * vehicle.brake_buildup)
    return time


def _after(
    state: PredictedState, command: float, duration: float, terms: FilterModel
) -> PredictedState:
    distance, speed = travel(state.speed, command + terms.barrier.accel_error, duration)
    lead_distance, lead_speed = travel(state.lead_speed, -terms.barrier.lead_braking, duration)
    return PredictedState(state.gap + lead_distance - distance, speed, lead_speed, state.held)


def _dips_below(
    floor: float, state: PredictedState, command: float, duration: float, terms: FilterModel
) -> bool:
    """Whether h has a minimum below the floor strictly inside an interval.

    It can turn upwards only where B = vτ, at the time when v₁ − v − τa reaches zero.
    """
    accel, lead_braking = command + terms.barrier.accel_error, terms.barrier.lead_braking
    if accel >= 0.0:
        return False
    surplus = state.speed + terms.barrier.tau * accel
    turn = surplus / -accel
    if -accel > lead_braking and turn * lead_braking < state.lead_speed:
        turn = (surplus - state.lead_speed) / (-accel - lead_braking)
    return (
        0.0 < turn < duration and worst_barrier(_after(state, command, turn, terms), terms) < floor
    )


def is_safe(command: float, state: PredictedState, terms: FilterModel) -> bool:
    """Whether one more period of this command, then full braking, is good enough."""
    h = worst_barrier(state, terms)
    floor = min(h, 0.0)
    highest = max(command, state.held)
    settling = settling_time(highest, terms)
    if settling > 0.0:
        h = worst_barrier(_after(state, state.held, settling_time(state.held, terms), terms), terms)
        settled = _after(state, highest, settling, terms)
        if worst_barrier(settled, terms) < floor or _dips_below(
            floor, state, highest, settling, terms
        ):
            return False
        state = settled
    h_next = worst_barrier(_after(state, command, terms.period, terms), terms)
    if h_next < floor or _dips_below(floor, state, command, terms.period, terms):
        return False
    if h < 0.0:
        # Far outside the safe set, a steady h does not rule out a crash; ending the approach does.
        closing, room = state.speed - state.lead_speed, state.gap - 0.5 * terms.barrier.margin
        if closing > 0.0 and closing * closing > 2.0 * max(-command, 0.0) * room:
            return False
        if command <= -terms.comfort_braking:
            return True  # a recovery need be no harsher than the controller could be
    return h_next >= max(1.0 - terms.barrier.gamma * terms.period, 0.0) * h


def sampled_limit(state: PredictedState, terms: FilterModel) -> float:
    """a_cbf: the largest safe command, or full braking where there is none."""
    safe, unsafe = -terms.vehicle.max_braking, terms.vehicle.max_accel
    if is_safe(unsafe, state, terms):
        return unsafe
    for _ in range(BISECTIONS):
        middle = 0.5 * (safe + unsafe)
        if is_safe(middle, state, terms):
            safe = middle
        else:
            unsafe = middle
    return safe


def filtered(desired: float, state: PredictedState, terms: FilterModel) -> float:
    """min(desired, a_cbf), without solving for a_cbf where the desired command is safe."""
    command = min(desired, terms.vehicle.max_accel)
    if command <= -terms.vehicle.max_braking or is_safe(command, state, terms):
        return command
    return min(command, sampled_limit(state, terms))


def even_braking(state: PredictedState, terms: FilterModel) -> float:
    """The least constant braking that keeps h ≥ 0 behind the place where the lead may stop."""
    barrier = terms.barrier
    room = state.gap - barrier.margin - STOP_SLACK
    room += state.lead_speed**2 / (2.0 * barrier.lead_braking)
    headway = state.speed * barrier.tau
    if room <= headway:
        return state.speed / barrier.tau
    return state.speed**2 / (room + sqrt(room * room - headway * headway))


RADAR_NOISE = 0.3  # m/s by which the lead may seem slower without waking it


def activation_gap(speed: float, settings: Settings) -> float:
    """The gap below which the sampled filter acts in steady following; 0 for other filters."""
    vehicle, barrier = settings.vehicle, settings.barrier
    if settings.filter.filter != "sampled":
        return 0.0
    terms = FilterModel(vehicle, barrier, settings.comfort.comfort_braking, settings.timing.step)
    ahead, lead_speed = worst_lead(0.0, speed - RADAR_NOISE, vehicle.delay, barrier)
    distance, speed = travel(speed + barrier.speed_error, barrier.accel_error, vehicle.delay)
    unsafe, safe = 0.0, 1000.0
    for _ in range(16):
        gap = 0.5 * (unsafe + safe)
        if is_safe(0.0, PredictedState(gap + ahead - distance, speed, lead_speed, 0.0), terms):
            safe = gap
        else:
            unsafe = gap
    return safe
