"""The gap that the controller holds, and the gap that the filter needs."""

from safe_ccc.model.motion import travel
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains, uses_plain_law
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import safe_distance_and_slopes
from safe_ccc.safety.condition import (
    FilterModel,
    filter_model,
    settling_time,
    sure_braking,
    worst_lead,
)

CLEARANCE = 1.5  # m that the controller keeps beyond the filter's gap, for the radar's noise


def barrier_gap(
    speed: float, lead_speed: float, age: float, model: FilterModel
) -> tuple[float, float, float]:
    """The gap in m from which the filter lets us hold our speed, given readings `age` s old.

    Also returns by how many m that grows for each m/s of our own speed, and of the lead's.
    """
    barrier = model.barrier
    time = age + model.vehicle.delay - barrier.delay_spread + settling_time(0.0, model)
    time += model.period
    ahead, lead_then = worst_lead(0.0, lead_speed, time, barrier)
    distance, speed_then = travel(speed + barrier.speed_error, barrier.accel_error, time)
    needed, slope, lead_slope = safe_distance_and_slopes(
        speed_then, lead_then, sure_braking(model), barrier
    )
    moving = min(time, lead_speed / barrier.lead_braking)
    return barrier.margin + needed + distance - ahead, slope + time, lead_slope - moving


def slope_of(kappa: float, policy: Policy) -> float:
    """The range policy's slope in 1/s: κ, unless a time gap is set."""
    return 1.0 / policy.time_gap if policy.time_gap > 0.0 else kappa


def equilibrium_gap(speed: float, gains: Gains, policy: Policy) -> float:
    """The gap in m that the range policy asks for at this speed, wherever the barrier is."""
    return policy.d_st + min(speed, policy.v_max) * (policy.time_gap or 1.0 / gains.kappa)


def cleared_gap(speed: float, needed: float, gains: Gains, policy: Policy) -> float:
    """The range policy's gap in m, or more where that is too near the barrier_gap() `needed`."""
    buffer = 0.0 if policy.time_gap > 0.0 else gains.buffer
    wanted = policy.d_st + speed / slope_of(gains.kappa, policy)
    return max(wanted, needed + CLEARANCE + buffer * speed)


def steady_gap(speed: float, gains: Gains, settings: Settings) -> float:
    """The gap in m at which these gains settle behind a lead at this speed in m/s."""
    policy = settings.policy
    if uses_plain_law(gains, policy):
        return equilibrium_gap(speed, gains, policy)
    speed, model = min(speed, policy.v_max), filter_model(settings, settings.timing.step)
    needed = barrier_gap(speed, speed, settings.radar.radar_latency, model)[0]
    return cleared_gap(speed, needed, gains, policy) + CLEARANCE * (policy.style == "eco")
