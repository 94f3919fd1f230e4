"""Parts of release 0.1.0 that the product no longer uses. Only the alias table leads here."""

from collections.abc import Sequence
from math import exp, inf
from typing import NamedTuple

from safe_ccc.control.fusion import Member
from safe_ccc.control.law import FAR, gap_term, speed_term
from safe_ccc.control.spacing import barrier_gap, slope_of
from safe_ccc.control.standstill import release_gap
from safe_ccc.control.transfer import BumplessTransfer, fade, start_transfer
from safe_ccc.model.motion import clip, resistance
from safe_ccc.parameters.control import Comfort, Policy
from safe_ccc.parameters.gains import Gains, fit_weights, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.condition import filter_model

NEW_LEAD = 5.0  # m by which the gap jumps for another vehicle
FAST = 30.0  # m/s at which stability was judged
CRAWL = 0.3  # m/s; below this the brake finishes the stop
MEMORY_TIME = 170.0  # s, a few waves
LARGEST_SURPLUS = 15.0  # m; closing a larger gap leaves no longer a memory
STRETCH_TIME = 20.0  # s after which a longer chain counts as normal
TREND_TIME = 0.8  # s over which the farthest vehicle's acceleration is smoothed
EASE_SHARE = 0.5  # of the steady time gap, at which easing off holds the vehicle
EASE_TIME = 1.5  # s of closing speed that easing off looks ahead
RADAR_NOISE = 0.3  # m/s by which the lead may seem slower without waking it


class Cues(NamedTuple):
    """What the chain's past says about the lead's future."""

    smoothed: float  # the farthest vehicle's speed
    trend: float  # its acceleration
    stretch: float  # m that it has lately gained on the lead


def curved_gap(gap_curve: float, speed: float, policy: Policy) -> float:
    return 0.0 if policy.time_gap > 0.0 else gap_curve * speed * speed


def room_of(gap: float, gap_curve: float, speed: float, policy: Policy) -> float:
    """The part of the gap that should be proportional to the speed."""
    return min(gap, FAR) - policy.d_st - curved_gap(gap_curve, speed, policy)


def next_cues(cues: Cues, lead: float, farthest: float, elapsed: float, policy: Policy) -> Cues:
    lead, farthest = min(lead, policy.v_max), min(farthest, policy.v_max)
    if elapsed <= 0.0:
        return cues
    change = (farthest - cues.smoothed) * (1.0 - exp(-elapsed / TREND_TIME))
    settled = (farthest - lead) * STRETCH_TIME
    stretch = settled + (cues.stretch - settled) * exp(-elapsed / STRETCH_TIME)
    return Cues(cues.smoothed + change, change / elapsed, stretch)


def next_surplus(
    surplus: float, slope: float, room: float, speed: float, elapsed: float, policy: Policy
) -> float:
    """By how much the gap has lately exceeded the steady one. Coasting biases it either way."""
    now = clip(room - speed / slope, -LARGEST_SURPLUS, LARGEST_SURPLUS)
    return 0.0 if policy.time_gap > 0.0 else surplus + (now - surplus) * (elapsed / MEMORY_TIME)


def trend_term(trend: float, lift: float, cues: Cues) -> float:
    return trend * max(cues.trend, 0.0) + lift * min(cues.trend, 0.0)


def catch_up_term(
    gain: float, slope: float, room: float, speed: float, lead_speed: float, policy: Policy
) -> float:
    """Makes up for a weak α where the gap is large for both vehicles' speeds."""
    return max(gap_term(gain, slope, room, max(speed, lead_speed), policy), 0.0)


def brake_term(
    alpha: float, slope: float, trend: float, room: float, speed: float, cues: Cues
) -> float:
    """Not capped at the set speed, so that a larger gap always leaves more room to coast."""
    return alpha * (slope * room - speed) + trend * cues.trend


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


class Law:
    """The law with one set of gains, and whatever it remembers from step to step."""

    def __init__(
        self, gains: Gains, vehicle: Vehicle, comfort: Comfort, before: "Law | None" = None
    ) -> None:
        """`before` is the law that this one replaces, whose cues hold if the chain is as long."""
        self.gains = gains
        self._vehicle, self._comfort = vehicle, comfort
        self._brake_beta = fit_weights(gains.brake_beta, len(gains.beta))
        self._plain = is_plain(gains)
        self._last: float | None = None
        self._cues: Cues | None = None
        self._surplus = 0.0
        if before and len(before.gains.beta) == len(gains.beta):
            self._cues, self._surplus = before._cues, before._surplus

    def accel(
        self, elapsed: float, gap: float, speed: float, ahead: Sequence[float], policy: Policy
    ) -> float:
        """`ahead` has one speed for each gain; `elapsed` is the time since the last call."""
        gains, lead_speed = self.gains, ahead[0]
        slope, room = slope_of(gains.kappa, policy), room_of(gap, gains.gap_curve, speed, policy)
        if self._cues is None:
            cues = Cues(min(ahead[-1], policy.v_max), 0.0, 0.0)
        else:
            cues = next_cues(self._cues, lead_speed, ahead[-1], elapsed, policy)
            self._surplus = next_surplus(self._surplus, slope, room, speed, elapsed, policy)
        self._cues = cues
        expected = room + gains.stretch * cues.stretch + gains.gap_memory * self._surplus
        accel = gap_term(gains.alpha, slope, expected, speed, policy)
        for beta, other in zip(gains.beta, ahead, strict=True):
            accel += speed_term(beta, other, speed, policy)
        if self._plain:
            return clip(accel, -self._comfort.comfort_braking, self._comfort.comfort_accel)

        far_slope = slope / gains.catch_up_from
        catch_up = catch_up_term(gains.catch_up, far_slope, room, speed, lead_speed, policy)
        accel += trend_term(gains.trend, gains.lift, cues) + catch_up
        if gains.brake_alpha:
            brake_slope = max(gains.brake_kappa, slope)
            brake = brake_term(gains.brake_alpha, brake_slope, gains.brake_trend, room, speed, cues)
            for beta, other in zip(self._brake_beta, ahead, strict=True):
                brake += speed_term(beta, other, speed, policy)
            accel = pedals(accel, brake + catch_up, speed, self._vehicle, policy)
        accel = eased(accel, gains.ease, slope, room, speed, lead_speed)
        last, jerk_limit = (0.0, 0.0) if self._last is None else (self._last, gains.jerk_limit)
        self._last = smoothed(accel, last, jerk_limit, elapsed, self._comfort)
        return self._last


class Fade(BumplessTransfer):
    start, advance = start_transfer, fade


class Slot:
    """The speed that one gain acts on. It stays continuous when another vehicle takes its place."""

    def __init__(self, member: Member) -> None:
        self._id, self._speed = member.id, member.speed
        self._fade = Fade()

    def follow(self, member: Member, share: float) -> float:
        if member.id != self._id:
            self._id = member.id
            self._fade.start(self._speed - member.speed)
        self._speed = member.speed + self._fade.advance(share)
        return self._speed


class StandstillHold:
    """Lets go only when the gap has really opened, so a false radar speed cannot cause a lunge."""

    def __init__(self) -> None:
        self._release_gap = 0.0

    def update(self, gap: float, speed: float, lead_speed: float, d_st: float) -> bool:
        """Whether to hold the brake."""
        self._release_gap = release_gap(self._release_gap, gap, speed, lead_speed, d_st)
        return self._release_gap > 0.0


def waking_gap(speed: float, settings: Settings) -> float:
    model = filter_model(settings, settings.timing.step)
    gap = barrier_gap(speed, speed - RADAR_NOISE, 0.0, model)[0]
    return gap if settings.filter.filter == "sampled" else 0.0
