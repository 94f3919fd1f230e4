"""Parameters of retuning, and when it happens."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec

METHODS = ("spectral", "grid", "energy")


class Retuning(NamedTuple):
    """Retuning"""

    retune: Annotated[bool, Spec("Retune the gains when the traffic changes.")] = True
    retune_method: Annotated[
        str, Spec("How the optimiser searches.", choices=METHODS, live=True)
    ] = "energy"
    retune_check: Annotated[float, Spec("Time between checks of the traffic.", "s", 4, 600)] = 10.0
    retune_latency: Annotated[
        float, Spec("In lockstep, the time from a check to its new gains.", "s", 0.4, 3)
    ] = 2.0
    retune_history: Annotated[
        float, Spec("The least history that the optimiser accepts.", "s", 20, 3600)
    ] = 60.0
    retune_window: Annotated[float, Spec("The most history that is kept.", "s", 60, 3600)] = 300.0
    retune_saving: Annotated[
        float, Spec("The share of the cost that new gains must save on the history.", "", 0, 1)
    ] = 0.001
    retune_interval: Annotated[
        float, Spec("The least time between two retunes.", "s", 0, 86_400)
    ] = 60.0


def is_check(index: int, retuning: Retuning, step: float) -> bool:
    """Whether the monitor checks the traffic after the step of this number."""
    return retuning.retune and index > 0 and index % round(retuning.retune_check / step) == 0


def latency_steps(retuning: Retuning, step: float) -> int:
    """The number of steps, each `step` s long, from a trigger to its new gains."""
    return round(retuning.retune_latency / step)


def is_verdict_due(index: int, retuning: Retuning, step: float) -> bool:
    """Whether, in lockstep, a check's outcome takes effect at the step of this number."""
    return is_check(index - latency_steps(retuning, step), retuning, step)


def steps_between_verdicts(retuning: Retuning, step: float) -> int:
    """How far the monitor can fall behind the controller in lockstep."""
    return round(retuning.retune_check / step) + latency_steps(retuning, step)
