"""One step of the controller, as the node, Cruise and the compiled searches all make it.

Estimate, then ask, then shape. docs/control.md follows the same order.
"""

from dataclasses import dataclass, field
from math import inf, nan

from safe_ccc.control.following import following
from safe_ccc.control.grade import GradeEstimate, coasting, estimate_grade, response_time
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
)
from safe_ccc.control.road_ahead import RoadAhead
from safe_ccc.control.spacing import barrier_gap, cleared_gap, slope_of
from safe_ccc.control.standstill import held_until, holding, is_standing, softest_landing
from safe_ccc.control.status import (
    CEILING,
    FOLLOWING,
    HOLDING,
    NO_INPUT,
    RADAR_RANGE,
    SAFE_DISTANCE,
    SET_SPEED,
    SPEED_LIMIT,
    STOPPING,
    TRAFFIC_SPEED,
    V2V,
)
from safe_ccc.control.transfer import BumplessTransfer, fade, start_transfer
from safe_ccc.model.motion import clip, lag_share, travel
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains, fit_weights, uses_plain_law
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel

NOTABLE = 0.1  # m/s²; V2V is named as the source where it changes the request by more


@dataclass(slots=True)
class ControlState:
    """The gains in force, and what the controller remembers. Accelerations are in m/s²."""

    gains: Gains = field(default_factory=Gains)
    plain: bool = True  # the paper's law, with no manners
    eco: bool = False
    reconfigured: bool = False  # since the last step
    sent: float = nan  # what the filter made of the last command; NaN if it sent none
    ceiling: float = inf  # a planner's request
    request: float = 0.0  # the least so far in this step, over the ground
    source: int = NO_INPUT  # who asked for it
    cruising: float = nan  # the request before the bounds; NaN before the first step
    accel: float = 0.0  # the last command
    held_back: bool = False  # the plain law has yet to take up from a limit or the ceiling
    held_until: float = 0.0  # m of gap at which the standstill hold may end; 0 while it is off
    stands: bool = False  # the wheels have stopped during that hold
    steady_gap: float = nan  # m
    transfer: BumplessTransfer = field(default_factory=BumplessTransfer)
    grade: GradeEstimate = field(default_factory=GradeEstimate)


def with_gains(state: ControlState, gains: Gains, policy: Policy) -> ControlState:
    """Puts these gains in force, with the policy's law and style, and returns the state."""
    state.gains = gains._replace(brake_beta=fit_weights(gains.brake_beta, len(gains.beta)))
    state.plain, state.eco = uses_plain_law(gains, policy), policy.style == "eco"
    return state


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
    onward, soon = travel(speed, grade.acting + grade.accel, response)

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
        ask(state, STOPPING, stopping(room, soon, response, lead, preview))
        ask(state, SAFE_DISTANCE, safe_distance(state.gains.ease, speed, response, lead, model))
    elif not state.plain:
        ask(state, RADAR_RANGE, radar_range(settings.reach.radar_range, speed, lead.latency, model))

    state.accel = _shaped(state, elapsed, speed, soon, lead, settings)
    return state.accel


def ask(state: ControlState, source: int, accel: float) -> None:
    """The least request decides, and is remembered with who made it."""
    if accel < state.request:
        state.request, state.source = accel, source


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
    radar, connected = following(demand, surplus, speed, coast, lead, preview.dip)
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
    if state.gains.smoothing > 0.0 and abs(jump) < inf:
        lag = 1.0 - lag_share(elapsed, state.gains.smoothing)
        state.request += (state.cruising - state.request) * lag
    state.cruising, state.reconfigured = state.request, False


def _shaped(
    state: ControlState,
    elapsed: float,
    speed: float,
    soon: float,
    lead: LeadEstimate,
    settings: Settings,
) -> float:
    """From the request to a command: the hold, the grade, comfort, and at last the ceiling."""
    comfort, request, grade = settings.comfort, state.request, state.grade.accel
    if not settings.timing.paper_conventions:
        allowed, d_st = min(request, state.ceiling + grade), settings.policy.d_st
        state.held_until = held_until(state.held_until, allowed, soon, lead, d_st)
    state.stands = state.held_until > 0.0 and (state.stands or is_standing(speed, settings))
    if state.stands:
        state.source, accel = HOLDING, holding(state.accel, elapsed, state.grade, settings)
    elif state.held_until > 0.0:
        state.source, accel = HOLDING, softest_landing(0.0) - grade
    elif state.plain and not (state.held_back or state.source == SPEED_LIMIT):
        accel = clip(request, -comfort.comfort_braking, comfort.comfort_accel)
    else:
        wanted = max(request, softest_landing(soon)) - grade * (not state.plain or request < 0.0)
        wanted = clip(wanted, -comfort.comfort_braking, comfort.comfort_accel)
        accel = _within_jerk(state, wanted, elapsed, speed, settings)
        state.held_back = state.source == SPEED_LIMIT or accel < wanted
    if state.ceiling < accel:
        state.source, state.held_back = CEILING, True
        return max(state.ceiling, -settings.vehicle.max_braking)
    return accel


def _within_jerk(
    state: ControlState, wanted: float, elapsed: float, speed: float, settings: Settings
) -> float:
    """Goes on from what the vehicle was last given, so it takes up smoothly from the filter too."""
    last = max(
        state.sent if state.sent < state.accel else state.accel, -settings.comfort.comfort_braking
    )
    if is_standing(speed, settings):
        last = max(last, -state.grade.accel)  # or it would roll back while the brake lets go
    if elapsed == 0.0:
        elapsed = settings.timing.step
    rise = fall = settings.comfort.comfort_jerk
    if 0.0 < state.gains.jerk_limit < rise:
        rise = state.gains.jerk_limit
        fall = fall if state.source == STOPPING or state.source == SAFE_DISTANCE else rise
    return clip(wanted, last - fall * elapsed, last + rise * elapsed)
