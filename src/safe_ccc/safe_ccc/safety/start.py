"""The one definition of a safe start, for engaging and for simulations."""

from safe_ccc.model.motion import travel
from safe_ccc.safety.condition import FilterModel, PredictedState, settling_time, worst_barrier


def start_barrier(state: PredictedState, wait: float, model: FilterModel) -> float:
    """The least h in m that is to come, if the first command follows in `wait` s and brakes fully.

    A start is safe if that is not negative. `state` is the present one, and its `held` is the most
    that the vehicle has been asked for so far, which is at least 0.
    """
    vehicle, barrier = model.vehicle, model.barrier
    helpless = wait + vehicle.delay - barrier.delay_spread + settling_time(state.held, model)
    distance, speed = travel(state.speed, state.held + barrier.accel_error, helpless)
    lead_distance, lead_speed = travel(state.lead_speed, -barrier.lead_braking, helpless)
    settled = state._replace(
        gap=state.gap + lead_distance - distance, speed=speed, lead_speed=lead_speed
    )
    # h is concave until the brakes act, and never falls afterwards.
    return min(worst_barrier(state, model), worst_barrier(settled, model))
