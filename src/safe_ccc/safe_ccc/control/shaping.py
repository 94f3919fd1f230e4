"""From the least request to a command: the hold, the grade, comfort, and at last the ceiling."""

from math import isnan

from safe_ccc.control.lead import LeadEstimate
from safe_ccc.control.standstill import (
    CLOSE_ENOUGH,
    held_until,
    holding,
    holding_command,
    is_standing,
    release_gap,
    softest_landing,
)
from safe_ccc.control.state import ControlState
from safe_ccc.control.status import CEILING, HOLDING, SAFE_DISTANCE, SPEED_LIMIT, STOPPING
from safe_ccc.control.transfer import fade, start_transfer
from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings

SOFT_JERK = 0.3  # m/s³ with which the command may always fall
URGENCY = 3.0  # m/s³ more for each m/s² that it has yet to fall


def shaped(
    state: ControlState,
    elapsed: float,
    speed: float,
    soon: float,
    lead: LeadEstimate,
    settings: Settings,
) -> float:
    """The command in m/s². `soon` is our speed in m/s when it will act."""
    if not settings.timing.paper_conventions:
        _decide_hold(state, elapsed, speed, soon, lead, settings)
    comfort, request, grade = settings.comfort, state.request, state.grade.accel
    if state.held_until > 0.0:
        state.source, state.held_back, request = HOLDING, True, softest_landing(0.0)
    if state.stands:
        accel = holding(state.accel, elapsed, state.grade, settings)
    elif state.plain and state.held_until > 0.0:
        accel = holding_command(state.accel, comfort.comfort_jerk, elapsed, max(grade, 0.0))
    elif state.plain and not state.held_back and state.source != SPEED_LIMIT:
        accel = clip(request, -comfort.comfort_braking, comfort.comfort_accel)
    else:
        wanted = max(request, softest_landing(soon)) - grade
        wanted = clip(wanted, -comfort.comfort_braking, comfort.comfort_accel)
        accel = _within_jerk(state, wanted, elapsed, speed, settings)
        state.held_back = state.source == SPEED_LIMIT or accel < wanted
    if state.ceiling < accel:
        state.source, state.held_back = CEILING, True
        return max(state.ceiling, -settings.vehicle.max_braking)
    return accel


def _decide_hold(
    state: ControlState,
    elapsed: float,
    speed: float,
    soon: float,
    lead: LeadEstimate,
    settings: Settings,
) -> None:
    before, d_st = state.held_until, settings.policy.d_st
    allowed = min(state.request, state.ceiling + state.grade.accel)
    if state.plain and state.source != SPEED_LIMIT and allowed == state.request:
        state.held_until = release_gap(before, lead.gap, speed, lead.speed, d_st)
        if before > state.held_until:
            start_transfer(state.transfer, -state.request)
            state.request += fade(state.transfer, elapsed / settings.policy.blend_time)
            state.held_back = False
    else:
        if (lead.is_new or isnan(state.sent)) and lead.gap < d_st + CLOSE_ENOUGH:
            allowed = min(allowed, 0.0)  # a stop that somebody else made is not corrected either
        state.held_until = held_until(before, allowed, soon, lead, d_st)
    state.stands = state.held_until > 0.0 and (state.stands or is_standing(speed, settings))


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
    fall = clip(SOFT_JERK + URGENCY * (last - wanted), 0.0, fall)
    return clip(wanted, last - fall * elapsed, last + rise * elapsed)
