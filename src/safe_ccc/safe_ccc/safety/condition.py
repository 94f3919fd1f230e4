"""The sampled, delay-aware barrier condition. docs/proof.md proves what it guarantees."""

from math import sqrt
from typing import NamedTuple

from safe_ccc.model.motion import travel
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.barrier import barrier_value, safe_distance_and_slopes

RESERVE = 0.001  # m kept in hand, so that rounding cannot take h below zero
STOP_SLACK = 0.5  # m by which an even stop stays clear of the barrier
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
    period: float  # s, the longest that one command stays in force
    kind: int = SAMPLED


def filter_model(settings: Settings, period: float) -> FilterModel:
    """The filter that these settings describe, deciding at least once a period."""
    kind = {"sampled": SAMPLED, "paper": PAPER, "none": UNFILTERED}[settings.filter.filter]
    return FilterModel(settings.vehicle, settings.barrier, period, kind)


def worst_lead(gap: float, lead_speed: float, age: float, barrier: Barrier) -> tuple[float, float]:
    """How far ahead of where we were, and how slow, the lead can be some time after a reading."""
    slowest = lead_speed - barrier.lead_speed_error
    distance, speed = travel(slowest if slowest > 0.0 else 0.0, -barrier.lead_braking, age)
    return gap - barrier.gap_error - RESERVE + distance, speed


def sure_braking(model: FilterModel) -> float:
    """The braking in m/s² that the vehicle reaches despite its worst error."""
    return model.vehicle.max_braking - model.barrier.accel_error


def worst_barrier(state: PredictedState, model: FilterModel) -> float:
    """h in m at a predicted state."""
    barrier, braking = model.barrier, model.vehicle.max_braking - model.barrier.accel_error
    needed = safe_distance_and_slopes(state.speed, state.lead_speed, braking, barrier)[0]
    return state.gap - barrier.margin - needed


def settling_time(command: float, model: FilterModel) -> float:
    """For how long holding a command covers the actuator's whole way from it to full braking."""
    vehicle = model.vehicle
    time = vehicle.actuator_lag + model.barrier.delay_spread
    if vehicle.brake_buildup > 0.0:
        time += (command + vehicle.max_braking) / (2.0 * vehicle.brake_buildup)
    return time


def keeps_above(floor: float, command: float, state: PredictedState, model: FilterModel) -> bool:
    """Whether h stays above a floor that it starts above, all along the command's envelope."""
    barrier, braking = model.barrier, sure_braking(model)
    lead_braking, least = barrier.lead_braking, floor + barrier.margin
    gap, speed, lead_speed = state.gap, state.speed, state.lead_speed
    highest = state.held if state.held > command else command
    for asked, duration in ((highest, settling_time(highest, model)), (command, model.period)):
        accel = asked + barrier.accel_error
        # h is least at the end, or where it turns upwards: with B = vτ, as v₁ − v − τa reaches 0.
        time = duration
        if accel < 0.0:
            surplus = speed + barrier.tau * accel
            turn = surplus / -accel
            if -accel > lead_braking and turn * lead_braking < lead_speed:
                turn = (surplus - lead_speed) / (-accel - lead_braking)
            time = turn if 0.0 < turn < duration else duration
        while time > 0.0:
            distance, own = travel(speed, accel, time)
            lead_distance, other = travel(lead_speed, -lead_braking, time)
            left = gap + lead_distance - distance
            if left - safe_distance_and_slopes(own, other, braking, barrier)[0] < least:
                return False
            if time == duration:
                gap, speed, lead_speed = left, own, other
                break
            time = duration
    return True


def _is_gentle(command: float, state: PredictedState, model: FilterModel) -> bool:
    """Whether h shrinks slowly enough behind a lead that holds its speed."""
    barrier, period, braking = model.barrier, model.period, sure_braking(model)
    gap, lead_speed = state.gap + state.steady_gap, state.lead_speed + state.steady_speed
    distance, speed = travel(state.speed, command + barrier.accel_error, period)
    h_next = barrier_value(
        gap + lead_speed * period - distance, speed, lead_speed, braking, barrier
    )
    share = barrier.gamma * period
    kept = 1.0 - share if share < 1.0 else 0.0
    if h_next >= kept * gap >= 0.0:  # h is less than the gap
        return True
    h = barrier_value(gap, state.speed, lead_speed, braking, barrier)
    return h_next >= (kept * h if h > 0.0 else h)


def is_safe(command: float, state: PredictedState, model: FilterModel, floor: float = 0.0) -> bool:
    """Whether one more period of this command, then full braking, is safe and gentle enough."""
    return keeps_above(floor, command, state, model) and _is_gentle(command, state, model)


def filtered(desired: float, state: PredictedState, h: float, model: FilterModel) -> float:
    """The desired command if it is safe, else the largest that is, else full braking.

    `h` is the barrier at the state. If it is negative, it must not fall.
    """
    safe, unsafe = -model.vehicle.max_braking, model.vehicle.max_accel
    command = trial = desired if desired < unsafe else unsafe
    # Rounding must not make a steady h look like a falling one.
    floor = h - 1e-12 if h < 0.0 else 0.0
    for attempt in range(BISECTIONS + 1):
        passes = is_safe(trial, state, model, floor)
        if attempt == 0:
            if passes or command <= safe:
                return command if command > safe else safe
        elif passes:
            safe = trial
        else:
            unsafe = trial
        trial = 0.5 * (safe + unsafe)
    return min(command, safe)


def sampled_limit(state: PredictedState, model: FilterModel) -> float:
    """a_cbf: the largest safe command, or full braking where there is none."""
    return filtered(model.vehicle.max_accel, state, worst_barrier(state, model), model)


def even_braking(state: PredictedState, model: FilterModel) -> float:
    """The least constant braking that keeps h ≥ 0 behind the place where the lead may stop."""
    barrier = model.barrier
    room = state.gap - barrier.margin - STOP_SLACK
    room += state.lead_speed**2 / (2.0 * barrier.lead_braking)
    headway = state.speed * barrier.tau
    if room <= headway:
        return state.speed / barrier.tau
    return state.speed**2 / (room + sqrt(room * room - headway * headway))
