"""One step of the controller, as the node, Cruise and the compiled searches all make it.

Estimate, then ask, then shape. docs/control.md follows the same order.
"""

from math import inf

from safe_ccc.control.following import following
from safe_ccc.control.grade import coasting, estimate_grade, response_time, under_way
from safe_ccc.control.law import BRISK, coasting_law, plain_law
from safe_ccc.control.lead import LeadEstimate
from safe_ccc.control.preview import Preview
from safe_ccc.control.requests import (
    eco_allowance,
    radar_range,
    safe_distance,
    set_speed,
    speed_limit,
    stopping,
    traffic_speed,
    unhurried,
)
from safe_ccc.control.road_ahead import RoadAhead
from safe_ccc.control.shaping import shaped
from safe_ccc.control.spacing import barrier_gap, cleared_gap, slope_of
from safe_ccc.control.state import ControlState, ask
from safe_ccc.control.status import (
    FOLLOWING,
    RADAR_RANGE,
    SAFE_DISTANCE,
    SET_SPEED,
    SPEED_LIMIT,
    STOPPING,
    TRAFFIC_SPEED,
    V2V,
)
from safe_ccc.control.transfer import fade, start_transfer
from safe_ccc.model.motion import clip, travel
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel

NOTABLE = 0.1  # m/s²; V2V is named as the source where it changes the request by more


def control_step(
    state: ControlState,
    elapsed: float,
    speed: float,
    lead: LeadEstimate,
    preview: Preview,
    road: RoadAhead,
    settings: Settings,
    model: FilterModel,
) -> float:
    """The desired acceleration in m/s², `elapsed` s after the last."""
    vehicle, grade = settings.vehicle, state.grade
    estimate_grade(grade, elapsed, speed, state.sent, settings)
    coast, response = coasting(grade, speed, vehicle), response_time(vehicle)
    # A stop is planned from where the commands that are under way will have left us.
    onward, soon = travel(speed, under_way(grade, vehicle), response)

    state.request = inf
    if state.plain:
        _ask_plainly(state, speed, lead, preview, settings)
    else:
        _ask_to_cruise(state, speed, coast, lead, preview, settings, model)
    _blend(state, elapsed, lead.is_new, settings.policy.blend_time)
    if road.limit < inf:
        ask(state, SPEED_LIMIT, set_speed(road.limit, speed))
    if road.next_limit < inf:
        ask(state, SPEED_LIMIT, speed_limit(road.next_limit, road.distance - onward, soon, coast))
    if not state.plain and lead.gap < inf:
        room = lead.gap - settings.policy.d_st - onward
        stop = stopping(room, soon, response, lead, preview)
        ask(state, STOPPING, stop)
        clear = safe_distance(state.gains.ease, speed, response, lead, preview.presence, model)
        ask(state, SAFE_DISTANCE, max(clear, min(stop, unhurried(lead))))
    elif not state.plain:
        ask(state, RADAR_RANGE, radar_range(settings.reach.radar_range, speed, lead.latency, model))

    state.accel = shaped(state, elapsed, speed, soon, lead, settings)
    return state.accel


def _ask_plainly(
    state: ControlState, speed: float, lead: LeadEstimate, preview: Preview, settings: Settings
) -> None:
    gains, policy, comfort = state.gains, settings.policy, settings.comfort
    accel = plain_law(gains, lead.gap, speed, preview, policy)
    slope, advice = slope_of(gains.kappa, policy), 0.0
    for place in range(1, preview.count):
        advice += gains.beta[place] * (preview.speeds[place] - preview.speeds[0])
    source = V2V if abs(advice) > NOTABLE else FOLLOWING
    if min(slope * (lead.gap - policy.d_st), lead.speed if preview.count else inf) >= policy.v_max:
        source = SET_SPEED
    ask(state, source, clip(accel, -comfort.comfort_braking, comfort.comfort_accel))
    state.steady_gap = policy.d_st + lead.speed / slope


def _ask_to_cruise(
    state: ControlState,
    speed: float,
    coast: float,
    lead: LeadEstimate,
    preview: Preview,
    settings: Settings,
    model: FilterModel,
) -> None:
    gains, policy = state.gains, settings.policy
    ask(state, SET_SPEED, set_speed(policy.v_max, speed))
    if lead.gap == inf:
        ask(state, SET_SPEED, BRISK)
        return
    needed = barrier_gap(lead.speed, lead.speed, lead.latency, model)[0]
    state.steady_gap = cleared_gap(lead.speed, needed, gains, policy)
    surplus = lead.gap - state.steady_gap
    demand = coasting_law(gains, surplus, speed, coast, lead, preview, policy)
    radar, connected = following(demand, surplus, speed, coast, lead, state.eco)
    ask(state, V2V if abs(connected - radar) > NOTABLE else FOLLOWING, connected)
    if state.eco:
        # It never brakes for this, nor hangs back further than following at the longest gap.
        longest = surplus - eco_allowance(lead)
        least = coasting_law(gains, longest, speed, coast, lead, preview, policy).connected
        needed = barrier_gap(lead.mean_speed, lead.mean_speed, lead.latency, model)[0]
        surplus = lead.gap - cleared_gap(lead.mean_speed, needed, gains, policy)
        ask(state, TRAFFIC_SPEED, max(traffic_speed(surplus, speed, lead, preview), least, coast))


def _blend(state: ControlState, elapsed: float, new_lead: bool, blend_time: float) -> None:
    """New gains fade in. More room is taken up gently, but a cut-in is answered at once."""
    jump = state.cruising - state.request
    if (new_lead or state.reconfigured) and abs(jump) < inf:
        start_transfer(state.transfer, min(jump, 0.0) if new_lead else jump)
    state.request += fade(state.transfer, elapsed / blend_time)
    state.cruising, state.reconfigured = state.request, False
