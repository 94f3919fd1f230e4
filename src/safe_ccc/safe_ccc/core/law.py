"""The control law: from the gap and the speeds ahead to a desired acceleration."""

from collections.abc import Sequence
from math import atan2, sqrt
from typing import Annotated, NamedTuple

from safe_ccc.core.motion import clip
from safe_ccc.core.parameters import Comfort, Policy, Vehicle
from v2v_sim.errors import InputError
from v2v_sim.parameters import Spec


class Gains(NamedTuple):
    """Gains"""

    alpha: Annotated[float, Spec("Gain on the gap's speed, α.", "1/s", 0, 10, live=True)] = 0.4
    kappa: Annotated[float, Spec("Slope of the range policy, κ.", "1/s", 0, 10, live=True)] = 0.6
    beta: Annotated[
        tuple[float, ...],
        Spec("Gains on the speeds ahead, nearest first: one a vehicle.", "1/s", -10, 10, live=True),
    ] = (0.0, 0.2, 0.6)


def plain_gains(beta: Sequence[float]) -> Gains:
    """The paper's law, with its α and κ and nothing added."""
    return Gains(beta=tuple(beta))


def fit_to_chain(gains: Gains, count: int, acc_beta: float) -> Gains:
    """The gains for this many vehicles ahead. The last takes the weight of those beyond it."""
    if count == 1 and uses_v2v(gains):
        return plain_gains([acc_beta])
    beta = (*gains.beta, *[0.0] * count)
    return gains._replace(beta=(*beta[: count - 1], sum(beta[count - 1 :])))


def uses_v2v(gains: Gains) -> bool:
    return any(gains.beta[1:])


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
    """Whether the loop is stable under the vehicle's delay. Lag and sampling count as delay."""
    margin = delay_margin(gains.alpha + sum(gains.beta), gains.alpha * gains.kappa)
    return margin > vehicle.delay + vehicle.actuator_lag + step / 2


def range_policy(gap: float, kappa: float, policy: Policy) -> float:
    """V(D), the speed that suits a gap."""
    slope = 1.0 / policy.time_gap if policy.time_gap > 0.0 else kappa
    return clip(slope * (gap - policy.d_st), 0.0, policy.v_max)


def gap_term(alpha: float, kappa: float, gap: float, speed: float, policy: Policy) -> float:
    return alpha * (range_policy(gap, kappa, policy) - speed)


def speed_term(beta: float, other: float, speed: float, policy: Policy) -> float:
    return beta * (min(other, policy.v_max) - speed)


def equilibrium_gap(speed: float, gains: Gains, policy: Policy) -> float:
    return policy.d_st + min(speed, policy.v_max) * (policy.time_gap or 1.0 / gains.kappa)


class Law:
    """The law with one set of gains, and whatever it remembers from step to step."""

    def __init__(self, gains: Gains, vehicle: Vehicle, comfort: Comfort) -> None:
        self.gains = gains
        self._comfort = comfort

    def accel(
        self, elapsed: float, gap: float, speed: float, ahead: Sequence[float], policy: Policy
    ) -> float:
        """`ahead` has one speed for each gain; `elapsed` is the time since the last call."""
        gains = self.gains
        accel = gap_term(gains.alpha, gains.kappa, gap, speed, policy)
        for beta, other in zip(gains.beta, ahead, strict=True):
            accel += speed_term(beta, other, speed, policy)
        return clip(accel, -self._comfort.comfort_braking, self._comfort.comfort_accel)
