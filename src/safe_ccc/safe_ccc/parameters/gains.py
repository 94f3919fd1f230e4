"""The gains of the control law, and how they adapt to the number of vehicles ahead."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec
from safe_ccc_common.errors import InputError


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
        float,
        _gain(
            "Share of the gap to the barrier that it may use up in one reaction time; 0 for any.",
            "",
        ),
    ] = 0.0
    jerk_limit: Annotated[
        float, _gain("Fastest change of the command; 0 for no limit.", "m/s³", high=100)
    ] = 0.0
    smoothing: Annotated[float, _gain("Time constant of a lag on the law's command.", "s")] = 0.0
    buffer: Annotated[
        float, _gain("Time gap kept beyond what the filter needs, as room to coast.", "s")
    ] = 0.0
    acc_brake_beta: Annotated[
        float, _gain("The brake's extra β on the lead while no sender is followed.", "1/s")
    ] = 0.0


def plain_gains(beta: Sequence[float]) -> Gains:
    """The paper's law, with its α and κ and nothing added."""
    return Gains(beta=tuple(beta))


def is_plain(gains: Gains) -> bool:
    """Whether the gains give the paper's law, with nothing added."""
    return gains == Gains(gains.alpha, gains.kappa, gains.beta)


def fit_weights(weights: Sequence[float], count: int) -> tuple[float, ...]:
    """One weight a vehicle. The last takes the weight of those beyond it."""
    padded = (*weights, *[0.0] * count)
    return (*padded[: count - 1], sum(padded[count - 1 :]))


def fit_to_chain(gains: Gains, count: int, acc_beta: float) -> Gains:
    """The gains for this many vehicles ahead."""
    if count == 1 and uses_v2v(gains) and is_plain(gains):
        return plain_gains(
            [acc_beta]
        )  # the paper's best β₁ is often 0, which is no law for one lead
    return gains._replace(beta=fit_weights(gains.beta, count))


def uses_v2v(gains: Gains) -> bool:
    """Whether any gain acts on a vehicle beyond the lead."""
    far_terms = gains.stretch, gains.trend, gains.lift, gains.brake_trend, *gains.brake_beta[1:]
    return len(gains.beta) > 1 and any((*gains.beta[1:], *far_terms))


def check_plant_stable(gains: Gains) -> None:
    """Raises InputError unless the ego settles behind a steady lead, delay aside."""
    damping = gains.alpha + sum(gains.beta)
    if not (gains.alpha > 0 and gains.kappa > 0 and damping > 0):
        raise InputError(
            "the gains are outside the plant-stable set: alpha, kappa and alpha + sum(beta) must "
            f"be positive, and are {gains.alpha:g}, {gains.kappa:g} and {damping:g}"
        )
