"""The two laws of following: the paper's plain one, and ours, which coasts where it can.

docs/control.md has the equations.
"""

from typing import NamedTuple

from safe_ccc.control.lead import LeadEstimate
from safe_ccc.control.preview import Preview
from safe_ccc.control.spacing import slope_of
from safe_ccc.model.motion import clip
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains

FAR = 1e4  # m; stands for the infinite gap of a clear lane, which a zero gain would make NaN
BRISK = 1.2  # m/s², the most that closing a gap or reaching the set speed asks for


class Demand(NamedTuple):
    """What the coasting law asks for, in m/s²."""

    radar: float  # from the lead alone
    connected: float  # with V2V


def gap_term(alpha: float, slope: float, room: float, speed: float, policy: Policy) -> float:
    """α (V(D) − v) in m/s², where `room` is the gap in m beyond that at standstill."""
    return alpha * (clip(slope * room, 0.0, policy.v_max) - speed)


def speed_term(beta: float, other: float, speed: float, policy: Policy) -> float:
    """β (W(vᵢ) − v) in m/s²."""
    return beta * (min(other, policy.v_max) - speed)


def plain_law(gains: Gains, gap: float, speed: float, preview: Preview, policy: Policy) -> float:
    """The paper's law, in m/s². A clear lane counts as a far lead at the set speed."""
    room = min(gap, FAR) - policy.d_st
    accel = gap_term(gains.alpha, slope_of(gains.kappa, policy), room, speed, policy)
    if preview.count == 0:
        return accel + speed_term(gains.beta[0], policy.v_max, speed, policy)
    for place in range(preview.count):
        accel += speed_term(gains.beta[place], preview.speeds[place], speed, policy)
    return accel


def coasting_law(
    gains: Gains,
    surplus: float,
    speed: float,
    coasting: float,
    lead: LeadEstimate,
    preview: Preview,
    policy: Policy,
) -> Demand:
    """Our law. `surplus` is the gap in m beyond the steady one, and `coasting` is in m/s²."""
    slope, opening = slope_of(gains.kappa, policy), lead.speed - speed
    room = surplus + lead.speed / slope
    throttle = gains.alpha * (slope * room - speed)
    brake = gains.brake_alpha * (max(gains.brake_kappa, slope) * room - speed)
    far_throttle = gains.alpha * slope * gains.stretch * preview.stretch
    far_throttle += gains.lift * min(preview.trend, 0.0)
    far_brake = 0.0
    for place in range(preview.count):
        throttle += gains.beta[place] * opening
        brake += gains.brake_beta[place] * opening
        far_throttle += gains.beta[place] * preview.relative[place]
        far_brake += gains.brake_beta[place] * preview.relative[place]
    # With no sender to warn of a wave, the brake must answer the lead itself more firmly.
    unwarned = gains.acc_brake_beta * opening
    brake += unwarned
    far_brake -= preview.presence * unwarned
    # α is weak, and would close a large gap too slowly.
    catch_up = gains.catch_up * (slope * room / gains.catch_up_from - max(speed, lead.speed))
    if catch_up > 0.0 and throttle < BRISK:
        catch_up = min(catch_up, BRISK - throttle)
        throttle, brake = throttle + catch_up, brake + catch_up
    if gains.brake_alpha == 0.0:
        return Demand(throttle, throttle + far_throttle)
    # The throttle's law never brakes, and the brake's law only holds back.
    return Demand(
        min(max(throttle, coasting), brake),
        min(max(throttle + far_throttle, coasting), brake + far_brake),
    )
