"""The control law: from the gap and the speeds ahead to a desired acceleration.

It is the paper's law for the throttle, a second one for the brake, and coasting between them.
Gains' defaults switch off all but the first. docs/control.md has the equations.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, inf
from typing import NamedTuple

from safe_ccc.model.motion import clip, resistance
from safe_ccc.parameters.control import Comfort, Policy
from safe_ccc.parameters.gains import (
    Gains,
    fit_weights,
    is_plain,
)
from safe_ccc.parameters.vehicle import Vehicle

TREND_TIME = 0.8  # s over which the farthest vehicle's acceleration is smoothed
STRETCH_TIME = 20.0  # s after which a longer chain counts as normal
MEMORY_TIME = 170.0  # s, a few waves
LARGEST_SURPLUS = 15.0  # m; closing a larger gap leaves no longer a memory
EASE_SHARE = 0.5  # of the steady time gap, at which easing off holds the vehicle
EASE_TIME = 1.5  # s of closing speed that easing off looks ahead
FAR = 1e4  # m; stands for the infinite gap of a clear lane, which a zero gain would make NaN


class Preview(NamedTuple):
    """What the chain's past says about the lead's future."""

    smoothed: float  # the farthest vehicle's speed
    trend: float  # its acceleration
    stretch: float  # m that it has lately gained on the lead


def slope_of(kappa: float, policy: Policy) -> float:
    return 1.0 / policy.time_gap if policy.time_gap > 0.0 else kappa


def curved_gap(gap_curve: float, speed: float, policy: Policy) -> float:
    return 0.0 if policy.time_gap > 0.0 else gap_curve * speed * speed


def equilibrium_gap(speed: float, gains: Gains, policy: Policy) -> float:
    speed = min(speed, policy.v_max)
    straight = policy.d_st + speed * (policy.time_gap or 1.0 / gains.kappa)
    return straight + curved_gap(gains.gap_curve, speed, policy)


def room_of(gap: float, gap_curve: float, speed: float, policy: Policy) -> float:
    """The part of the gap that should be proportional to the speed."""
    return min(gap, FAR) - policy.d_st - curved_gap(gap_curve, speed, policy)


def gap_term(alpha: float, slope: float, room: float, speed: float, policy: Policy) -> float:
    return alpha * (clip(slope * room, 0.0, policy.v_max) - speed)


def speed_term(beta: float, other: float, speed: float, policy: Policy) -> float:
    return beta * (min(other, policy.v_max) - speed)


def next_preview(
    preview: Preview, lead: float, farthest: float, elapsed: float, policy: Policy
) -> Preview:
    lead, farthest = min(lead, policy.v_max), min(farthest, policy.v_max)
    if elapsed <= 0.0:
        return preview
    change = (farthest - preview.smoothed) * (1.0 - exp(-elapsed / TREND_TIME))
    settled = (farthest - lead) * STRETCH_TIME
    stretch = settled + (preview.stretch - settled) * exp(-elapsed / STRETCH_TIME)
    return Preview(preview.smoothed + change, change / elapsed, stretch)


def next_surplus(
    surplus: float, slope: float, room: float, speed: float, elapsed: float, policy: Policy
) -> float:
    """By how much the gap has lately exceeded the steady one. Coasting biases it either way."""
    now = clip(room - speed / slope, -LARGEST_SURPLUS, LARGEST_SURPLUS)
    return 0.0 if policy.time_gap > 0.0 else surplus + (now - surplus) * (elapsed / MEMORY_TIME)


def trend_term(trend: float, lift: float, preview: Preview) -> float:
    return trend * max(preview.trend, 0.0) + lift * min(preview.trend, 0.0)


def catch_up_term(
    gain: float, slope: float, room: float, speed: float, lead_speed: float, policy: Policy
) -> float:
    """Makes up for a weak α where the gap is large for both vehicles' speeds."""
    return max(gap_term(gain, slope, room, max(speed, lead_speed), policy), 0.0)


def brake_term(
    alpha: float, slope: float, trend: float, room: float, speed: float, preview: Preview
) -> float:
    """Not capped at the set speed, so that a larger gap always leaves more room to coast."""
    return alpha * (slope * room - speed) + trend * preview.trend


def pedals(throttle: float, brake: float, speed: float, vehicle: Vehicle, policy: Policy) -> float:
    """The throttle's law never brakes, and the brake's law only holds back."""
    overspeed = policy.acc_beta * (policy.v_max - speed)
    return min(max(throttle, -resistance(speed, vehicle)), min(brake, overspeed))


def eased(
    accel: float, ease: float, slope: float, room: float, speed: float, lead_speed: float
) -> float:
    spare = room - EASE_SHARE * speed / slope + EASE_TIME * (lead_speed - speed)
    return min(accel, ease * spare) if ease > 0.0 else accel


def smoothed(
    accel: float, last: float, jerk_limit: float, elapsed: float, comfort: Comfort
) -> float:
    change = jerk_limit * elapsed if jerk_limit > 0.0 else inf
    accel = clip(accel, -comfort.comfort_braking, comfort.comfort_accel)
    return clip(accel, last - change, last + change)


@dataclass(slots=True)
class LawState:
    """One set of gains, and what the law remembers from step to step."""

    gains: Gains
    brake_beta: tuple[float, ...]  # one for each β
    plain: bool
    started: bool = False
    last: float = 0.0  # m/s²
    previewing: bool = False
    smoothed: float = 0.0  # as in Preview
    trend: float = 0.0
    stretch: float = 0.0
    surplus: float = 0.0  # m


def new_law(gains: Gains, before: LawState | None = None) -> LawState:
    """`before` is the law that this one replaces. Its memory holds for as long a chain."""
    law = LawState(gains, fit_weights(gains.brake_beta, len(gains.beta)), is_plain(gains))
    if before and len(before.gains.beta) == len(gains.beta):
        law.previewing, law.surplus = before.previewing, before.surplus
        law.smoothed, law.trend, law.stretch = before.smoothed, before.trend, before.stretch
    return law


def law_accel(
    law: LawState,
    elapsed: float,
    gap: float,
    speed: float,
    ahead: Sequence[float],
    policy: Policy,
    vehicle: Vehicle,
    comfort: Comfort,
) -> float:
    """The law's m/s². `ahead` has one speed for each β; `elapsed` is the s since the last call."""
    gains, lead_speed = law.gains, ahead[0]
    slope, room = slope_of(gains.kappa, policy), room_of(gap, gains.gap_curve, speed, policy)
    preview = Preview(min(ahead[-1], policy.v_max), 0.0, 0.0)
    if law.previewing:
        preview = Preview(law.smoothed, law.trend, law.stretch)
        preview = next_preview(preview, lead_speed, ahead[-1], elapsed, policy)
        law.surplus = next_surplus(law.surplus, slope, room, speed, elapsed, policy)
    law.smoothed, law.trend, law.stretch = preview
    law.previewing = True
    expected = room + gains.stretch * preview.stretch + gains.gap_memory * law.surplus
    accel = gap_term(gains.alpha, slope, expected, speed, policy)
    for place in range(len(ahead)):
        accel += speed_term(gains.beta[place], ahead[place], speed, policy)
    if law.plain:
        return clip(accel, -comfort.comfort_braking, comfort.comfort_accel)

    far_slope = slope / gains.catch_up_from
    catch_up = catch_up_term(gains.catch_up, far_slope, room, speed, lead_speed, policy)
    accel += trend_term(gains.trend, gains.lift, preview) + catch_up
    if gains.brake_alpha:
        brake_slope = max(gains.brake_kappa, slope)
        brake = brake_term(gains.brake_alpha, brake_slope, gains.brake_trend, room, speed, preview)
        for place in range(len(ahead)):
            brake += speed_term(law.brake_beta[place], ahead[place], speed, policy)
        accel = pedals(accel, brake + catch_up, speed, vehicle, policy)
    accel = eased(accel, gains.ease, slope, room, speed, lead_speed)
    law.last = smoothed(accel, law.last, gains.jerk_limit * law.started, elapsed, comfort)
    law.started = True
    return law.last


class Law:
    """The law alone, with one set of gains, to study it apart from the controller."""

    def __init__(
        self, gains: Gains, vehicle: Vehicle, comfort: Comfort, before: "Law | None" = None
    ) -> None:
        self.gains, self._limits = gains, (vehicle, comfort)
        self._state: LawState = new_law(gains, before._state if before else None)

    def accel(
        self, elapsed: float, gap: float, speed: float, ahead: Sequence[float], policy: Policy
    ) -> float:
        """As law_accel()."""
        return law_accel(self._state, elapsed, gap, speed, ahead, policy, *self._limits)
