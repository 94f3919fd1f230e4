"""The control law: from the gap and the speeds ahead to a desired acceleration.

It is the paper's law for the throttle, a second one for the brake, and coasting between them.
Gains' defaults switch off all but the first. docs/control.md has the equations.
"""

from collections.abc import Sequence
from math import atan2, exp, inf, sqrt
from typing import Annotated, NamedTuple

from safe_ccc.core.motion import clip, resistance
from safe_ccc.core.parameters import Comfort, Policy, Vehicle
from v2v_sim.errors import InputError
from v2v_sim.parameters import Spec

TREND_TIME = 0.8  # s over which the farthest vehicle's acceleration is smoothed
STRETCH_TIME = 20.0  # s after which a longer chain counts as normal
MEMORY_TIME = 170.0  # s, a few waves
LARGEST_SURPLUS = 15.0  # m; closing a larger gap leaves no longer a memory
EASE_SHARE = 0.5  # of the steady time gap, at which easing off holds the vehicle
EASE_TIME = 1.5  # s of closing speed that easing off looks ahead
FAR = 1e4  # m; stands for the infinite gap of a clear lane, which a zero gain would make NaN
FAST = 30.0  # m/s at which stability is judged


def _gain(description: str, unit: str, low: float = 0, high: float = 10) -> Spec:
    return Spec(description, unit, low, high, live=True)


class Gains(NamedTuple):
    """Gains"""

    alpha: Annotated[float, _gain("Gain on the gap's speed, α.", "1/s")] = 0.4
    kappa: Annotated[float, _gain("Slope of the range policy, κ.", "1/s")] = 0.6
    beta: Annotated[
        tuple[float, ...],
        _gain("Gains on the speeds ahead, nearest first: one a vehicle.", "1/s", -10),
    ] = (0.0, 0.2, 0.6)
    gap_curve: Annotated[
        float, _gain("Factor of v² in the steady gap, for weak brakes.", "s²/m", high=1)
    ] = 0.0
    stretch: Annotated[
        float, _gain("Share of the chain's recent lengthening that counts as gap.", "")
    ] = 0.0
    gap_memory: Annotated[
        float, _gain("Share of the last minutes' mean surplus of gap that counts as gap.", "")
    ] = 0.0
    trend: Annotated[float, _gain("Gain on the farthest vehicle's speeding up.", "")] = 0.0
    lift: Annotated[float, _gain("Gain on the farthest vehicle's slowing down.", "")] = 0.0
    catch_up: Annotated[float, _gain("Extra gain on a large gap's speed.", "1/s")] = 0.0
    catch_up_from: Annotated[
        float, _gain("The multiple of the steady time gap that is large.", "", 1)
    ] = 1.5
    brake_alpha: Annotated[
        float, _gain("The brake's α; 0 for one law on both pedals, with no coasting.", "1/s")
    ] = 0.0
    brake_kappa: Annotated[float, _gain("The brake's κ, where above kappa.", "1/s")] = 0.0
    brake_beta: Annotated[tuple[float, ...], _gain("The brake's β.", "1/s")] = (0.0,)
    brake_trend: Annotated[
        float, _gain("The brake's gain on the farthest vehicle's acceleration.", "")
    ] = 0.0
    ease: Annotated[
        float, _gain("Gain that eases off before the filter has to; 0 for none.", "1/s²")
    ] = 0.0
    jerk_limit: Annotated[
        float, _gain("Fastest change of the command; 0 for no limit.", "m/s³", high=100)
    ] = 0.0


class Cues(NamedTuple):
    """What the chain's past says about the lead's future."""

    smoothed: float  # the farthest vehicle's speed
    trend: float  # its acceleration
    stretch: float  # m that it has lately gained on the lead


def plain_gains(beta: Sequence[float]) -> Gains:
    """The paper's law, with its α and κ and nothing added."""
    return Gains(beta=tuple(beta))


def is_plain(gains: Gains) -> bool:
    return gains == Gains(gains.alpha, gains.kappa, gains.beta)


def fit_weights(weights: Sequence[float], count: int) -> tuple[float, ...]:
    """One weight a vehicle. The last takes the weight of those beyond it."""
    padded = (*weights, *[0.0] * count)
    return (*padded[: count - 1], sum(padded[count - 1 :]))


def fit_to_chain(gains: Gains, count: int, acc_beta: float) -> Gains:
    """The gains for this many vehicles ahead."""
    if count == 1 and uses_v2v(gains):
        return plain_gains([acc_beta])
    return gains._replace(beta=fit_weights(gains.beta, count))


def uses_v2v(gains: Gains) -> bool:
    far_cues = gains.stretch, gains.trend, gains.lift, gains.brake_trend, *gains.brake_beta[1:]
    return len(gains.beta) > 1 and any((*gains.beta[1:], *far_cues))


def check_plant_stable(gains: Gains) -> None:
    damping = gains.alpha + sum(gains.beta)
    if not (gains.alpha > 0 and gains.kappa > 0 and damping > 0):
        raise InputError(
            "the gains are outside the plant-stable set: alpha, kappa and alpha + sum(beta) must "
            f"be positive, and are {gains.alpha:g}, {gains.kappa:g} and {damping:g}"
        )


def delay_margin(damping: float, stiffness: float) -> float:
    """The delay at which s² + (damping·s + stiffness)·e^(−s·delay) loses stability."""
    crossover = sqrt((damping**2 + sqrt(damping**4 + 4 * stiffness**2)) / 2)
    return atan2(damping * crossover, stiffness) / crossover


def is_stable(gains: Gains, vehicle: Vehicle, step: float) -> bool:
    """Whether every branch of the law is stable under the delay, which lag and sampling add to."""
    branches = [(gains.alpha + sum(gains.beta), gains.alpha * gains.kappa)]
    if gains.brake_alpha:
        stiffness = gains.brake_alpha * max(gains.brake_kappa, gains.kappa)
        branches.append((gains.brake_alpha + sum(gains.brake_beta), stiffness))
    catching = gains.catch_up * gains.kappa / gains.catch_up_from
    branches += [(damping + gains.catch_up, stiff + catching) for damping, stiff in branches]
    if gains.ease:
        branches.append((gains.ease * (EASE_SHARE / gains.kappa + EASE_TIME), gains.ease))
    delay, curve = vehicle.delay + vehicle.actuator_lag + step / 2, 2 * FAST * gains.gap_curve
    return all(delay_margin(damping + curve * stiff, stiff) > delay for damping, stiff in branches)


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
