"""The gains of the control law, and how they adapt to the number of vehicles ahead."""

from collections.abc import Mapping, Sequence
from typing import Annotated, NamedTuple

from safe_ccc.parameters.control import Policy
from safe_ccc_common.declaration import Spec, declarations
from safe_ccc_common.errors import InputError

_NO_LONGER = "Has no effect. It is accepted so that stored files open."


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
    gap_curve: Annotated[float, _gain(_NO_LONGER, "s²/m", high=1)] = 0.0
    stretch: Annotated[
        float, _gain("Share of the chain's recent lengthening that counts as gap.", "")
    ] = 0.0
    gap_memory: Annotated[float, _gain(_NO_LONGER, "")] = 0.0
    trend: Annotated[float, _gain(_NO_LONGER, "")] = 0.0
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
    brake_trend: Annotated[float, _gain(_NO_LONGER, "")] = 0.0
    ease: Annotated[
        float,
        _gain(
            "Share of the gap to the barrier that it may use up in one reaction time; 0 for any.",
            "",
        ),
    ] = 0.0
    jerk_limit: Annotated[
        float,
        _gain(
            "Fastest change of the request, if below comfort_jerk; 0 for that.", "m/s³", high=100
        ),
    ] = 0.0
    smoothing: Annotated[float, _gain(_NO_LONGER, "s")] = 0.0
    buffer: Annotated[
        float, _gain("Time gap kept beyond what the filter needs, as room to coast.", "s")
    ] = 0.0
    acc_brake_beta: Annotated[
        float, _gain("The brake's extra β on the lead while no sender is followed.", "1/s")
    ] = 0.0


RETIRED = ("gap_curve", "gap_memory", "trend", "brake_trend", "smoothing")
# Each of these acts only through another gain.
_SWITCHES = {"catch_up_from": "catch_up"} | dict.fromkeys(
    ("brake_kappa", "brake_beta", "brake_trend", "acc_brake_beta"), "brake_alpha"
)
# Any of these chooses our law. So does a retired one, as in the release that stored it.
_TERMS = [name for name in Gains._fields[3:] if name not in _SWITCHES]


def plain_gains(beta: Sequence[float]) -> Gains:
    """The paper's law, with its α and κ and nothing added."""
    return Gains(beta=tuple(beta))


def is_plain(gains: Gains) -> bool:
    """Whether the gains give the paper's law, as none of them adds a term to it."""
    return not any(getattr(gains, name) for name in _TERMS)


def uses_plain_law(gains: Gains, policy: Policy) -> bool:
    """Whether the paper's law drives with these gains, or ours."""
    return is_plain(gains) if policy.law == "auto" else policy.law == "plain"


def acting_gains(gains: Gains, policy: Policy) -> Gains:
    """The gains without those that the policy's law does not have."""
    return Gains(gains.alpha, gains.kappa, gains.beta) if uses_plain_law(gains, policy) else gains


def idle_notes(given: Mapping[str, object], gains: Gains, policy: Policy) -> list[str]:
    """Says which of the `given` parameters have no effect beside those in force, and why."""
    idle: dict[str, list[str]] = {}
    for name, value in given.items():
        if why := _why_idle(name, value, gains, policy):
            idle.setdefault(why, []).append(name)
    return [
        f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} no effect, as {why}"
        for why, names in idle.items()
    ]


def _why_idle(name: str, value: object, gains: Gains, policy: Policy) -> str:
    plain = uses_plain_law(gains, policy)
    if name == "style" and value == "eco" and plain:
        return "the plain law drives; law=coasting has a style"
    if name not in Gains._fields[3:] or declarations(Gains)[name].parse(value) in (
        Gains._field_defaults[name],
        (0.0,) * len(gains.beta),
    ):
        return ""
    if name in RETIRED:
        return "the controller no longer has such a term"
    if plain:
        return "the plain law drives, which has only alpha, kappa and beta"
    if name in _SWITCHES and not getattr(gains, _SWITCHES[name]):
        return f"{_SWITCHES[name]} is 0"
    return "time_gap is set" if name == "buffer" and policy.time_gap else ""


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
    far_terms = gains.stretch, gains.lift, *gains.brake_beta[1:]
    return len(gains.beta) > 1 and any((*gains.beta[1:], *far_terms))


def check_plant_stable(gains: Gains) -> None:
    """Raises InputError unless the ego settles behind a steady lead, delay aside."""
    damping = gains.alpha + sum(gains.beta)
    if not (gains.alpha > 0 and gains.kappa > 0 and damping > 0):
        raise InputError(
            "the gains are outside the plant-stable set: alpha, kappa and alpha + sum(beta) must "
            f"be positive, and are {gains.alpha:g}, {gains.kappa:g} and {damping:g}"
        )
