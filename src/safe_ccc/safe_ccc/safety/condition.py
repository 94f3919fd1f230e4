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
RECOVERY = 1.5  # m/s, the fastest that a negative h is made to grow for its own sake
SAMPLED, PAPER, UNFILTERED = range(3)
BISECTIONS = 12  # finds a_cbf to 2 mm/s², erring on the safe side


class PredictedState(NamedTuple):
    """The worst state at the first moment that a command sent now can act."""

    gap: float
    speed: float
    lead_speed: float
    held: float  # the most that the actuator, or an earlier command, may still deliver then
    steady_gap: float = 0.0  # m more, if the lead holds its speed instead of braking
    steady_speed: float = 0.0  # m/s more, likewise


class FilterModel(NamedTuple):
    """What the condition depends on, apart from the state."""

    vehicle: Vehicle
    barrier: Barrier
    comfort_braking: float
    period: float  # s, the longest that one command stays in force
    kind: int = SAMPLED


def filter_model(settings: Settings, period: float) -> FilterModel:
    """The filter that these settings describe, deciding at least once a period."""
    kind = {"sampled": SAMPLED, "paper": PAPER, "none": UNFILTERED}[settings.filter.filter]
    braking = settings.comfort.comfort_braking
    return FilterModel(settings.vehicle, settings.barrier, braking, period, kind)


def worst_lead(gap: float, lead_speed: float, age: float, barrier: Barrier) -> tuple[float, float]:
    """How far ahead of where we were, and how slow, the lead can be some time after a reading."""
    slowest = max(lead_speed - barrier.lead_speed_error, 0.0)
    distance, speed = travel(slowest, -barrier.lead_braking, age)
    return gap - barrier.gap_error - RESERVE + distance, speed


def sure_braking(model: FilterModel) -> float:
    """The braking in m/s² that the vehicle reaches despite its worst error."""
    return model.vehicle.max_braking - model.barrier.accel_error


def worst_barrier(state: PredictedState, model: FilterModel) -> float:
    """h in m at a predicted state."""
    return barrier_value(
        state.gap, state.speed, state.lead_speed, sure_braking(model), model.barrier
    )


def settling_time(command: float, model: FilterModel) -> float:
    """For how long holding a command covers the actuator's whole way from it to full braking."""
    vehicle = model.vehicle
    time = vehicle.actuator_lag + model.barrier.delay_spread
    if vehicle.brake_buildup > 0.0:
        time += (command + vehicle.max_braking) / (2.0 * vehicle.brake_buildup)
    return time


def _after(
    state: PredictedState, command: float, duration: float, model: FilterModel
) -> PredictedState:
    distance, speed = travel(state.speed, command + model.barrier.accel_error, duration)
    lead_distance, lead_speed = travel(state.lead_speed, -model.barrier.lead_braking, duration)
    gap = state.gap + lead_distance - distance
    return PredictedState(gap, speed, lead_speed, state.held, 0.0, 0.0)


def _dips_below(
    floor: float, state: PredictedState, command: float, duration: float, model: FilterModel
) -> bool:
    """Whether h has a minimum below the floor strictly inside an interval.

    It can turn upwards only where B = vτ, at the time when v₁ − v − τa reaches zero.
    """
    accel, lead_braking = command + model.barrier.accel_error, model.barrier.lead_braking
    if accel >= 0.0:
        return False
    surplus = state.speed + model.barrier.tau * accel
    turn = surplus / -accel
    if -accel > lead_braking and turn * lead_braking < state.lead_speed:
        turn = (surplus - state.lead_speed) / (-accel - lead_braking)
    return (
        0.0 < turn < duration and worst_barrier(_after(state, command, turn, model), model) < floor
    )


def is_safe(command: float, state: PredictedState, model: FilterModel) -> bool:
    """Whether one more period of this command, then full braking, is safe and gentle enough."""
    h = worst_barrier(state, model)
    floor = min(h, 0.0)
    highest = max(command, state.held)
    settling, settled = settling_time(highest, model), state
    if settling > 0.0:
        settled = _after(state, highest, settling, model)
        if worst_barrier(settled, model) < floor or _dips_below(
            floor, state, highest, settling, model
        ):
            return False
    h_next = worst_barrier(_after(settled, command, model.period, model), model)
    if h_next < floor or _dips_below(floor, settled, command, model.period, model):
        return False
    if h < 0.0:
        # Far outside the safe set, a steady h does not rule out a crash; ending the approach does.
        closing, room = settled.speed - settled.lead_speed, settled.gap - 0.5 * model.barrier.margin
        if closing > 0.0 and closing * closing > 2.0 * max(-command, 0.0) * room:
            return False
        if command <= -model.comfort_braking:
            return True  # a recovery need be no harsher than the controller could be
    return _is_gentle(command, state, h, model)


def _is_gentle(command: float, state: PredictedState, worst: float, model: FilterModel) -> bool:
    """Whether h shrinks slowly enough, or recovers, behind a lead that holds its speed."""
    barrier, period, braking = model.barrier, model.period, sure_braking(model)
    gap, lead_speed = state.gap + state.steady_gap, state.lead_speed + state.steady_speed
    h = barrier_value(gap, state.speed, lead_speed, braking, barrier)
    distance, speed = travel(state.speed, command + barrier.accel_error, period)
    h_next = barrier_value(
        gap + lead_speed * period - distance, speed, lead_speed, braking, barrier
    )
    share = min(barrier.gamma * period, 1.0)
    return h_next - h >= (min(-share * worst, RECOVERY * period) if worst < 0.0 else -share * h)


def sampled_limit(state: PredictedState, model: FilterModel) -> float:
    """a_cbf: the largest safe command, or full braking where there is none."""
    safe, unsafe = -model.vehicle.max_braking, model.vehicle.max_accel
    if is_safe(unsafe, state, model):
        return unsafe
    for _ in range(BISECTIONS):
        middle = 0.5 * (safe + unsafe)
        if is_safe(middle, state, model):
            safe = middle
        else:
            unsafe = middle
    return safe


def filtered(desired: float, state: PredictedState, model: FilterModel) -> float:
    """min(desired, a_cbf), without solving for a_cbf where the desired command is safe."""
    command = min(desired, model.vehicle.max_accel)
    if command <= -model.vehicle.max_braking or is_safe(command, state, model):
        return command
    return min(command, sampled_limit(state, model))


def even_braking(state: PredictedState, model: FilterModel) -> float:
    """The least constant braking that keeps h ≥ 0 behind the place where the lead may stop."""
    barrier = model.barrier
    room = state.gap - barrier.margin - STOP_SLACK
    room += state.lead_speed**2 / (2.0 * barrier.lead_braking)
    headway = state.speed * barrier.tau
    if room <= headway:
        return state.speed / barrier.tau
    return state.speed**2 / (room + sqrt(room * room - headway * headway))
