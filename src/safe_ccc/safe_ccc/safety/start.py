"""The one definition of a safe start, for engaging and for simulations."""

from safe_ccc.model.motion import actuator_response, travel
from safe_ccc.safety.condition import FilterModel, PredictedState, settling_time, worst_barrier

STEPS = 16


def start_barrier(state: PredictedState, wait: float, model: FilterModel) -> float:
    """The least h in m that is to come, if the first command follows in `wait` s and brakes fully.

    A start is safe if that is not negative. `state` is the present one, and its `held` is the most
    that the vehicle has been asked for so far, which is at least 0.
    """
    vehicle, barrier, accel = model.vehicle, model.barrier, state.held
    helpless = wait + vehicle.delay
    distance, speed = travel(state.speed, accel + barrier.accel_error, helpless)
    # The throttle dies away, in steps that stay above it. The filter's envelope covers the rest.
    step = (settling_time(accel, model) - barrier.delay_spread) / STEPS
    while accel > 0.0 and step > 0.0:
        further, speed = travel(speed, accel + barrier.accel_error, step)
        distance, helpless = distance + further, helpless + step
        accel = actuator_response(accel, -vehicle.max_braking, step, vehicle)[0]
    coasting = settling_time(0.0, model) - barrier.delay_spread
    further, speed = travel(speed, barrier.accel_error, coasting)
    distance, helpless = distance + further, helpless + coasting
    lead_distance, lead_speed = travel(state.lead_speed, -barrier.lead_braking, helpless)
    settled = state._replace(
        gap=state.gap + lead_distance - distance, speed=speed, lead_speed=lead_speed
    )
    # h is concave until the brakes act, and never falls afterwards.
    return min(worst_barrier(state, model), worst_barrier(settled, model))
