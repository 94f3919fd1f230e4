"""What param_optimizer does with a history of traffic."""

from typing import NamedTuple

import numpy as np

from safe_ccc.parameters.gains import Gains, acting_gains, fit_to_chain, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import TOP_SPEED
from safe_ccc.tuning.energy import Effort, Trial, following
from safe_ccc.tuning.limits import USUAL_LIMITS
from safe_ccc.tuning.monitor import HISTORY_STEP
from safe_ccc.tuning.search import search_courses, usable_method
from safe_ccc.tuning.space import Space
from safe_ccc.tuning.spectral import Spectrum
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError

FLAT = 0.05  # m/s; speeds that vary less than this say nothing about gains
# A history has few waves, so the search is short and stays near the present gains.
BRIEF = Effort(population=16, generations=6, spread=0.3, pull=7e-3)
FIRST = Effort(population=24, generations=10, spread=0.6, pull=2e-3)  # away from the paper's law


class Proposal(NamedTuple):
    """Gains for a history, with their cost and that of the present ones: J, or kJ/kg."""

    gains: Gains
    cost: float
    present_cost: float
    improved: bool
    message: str


def check_history(speeds: Array, step: float, settings: Settings) -> None:
    """Raises InputError unless these speeds in m/s, `step` s apart, can be tuned on."""
    if not 0.001 <= step <= 1:
        raise InputError(f"the history's step must be from 0.001 to 1 s, not {step:g}")
    if (len(speeds) + 0.5) * step < settings.retuning.retune_history:
        raise InputError(
            f"the history is too short: {len(speeds) * step:g} s, "
            f"and retune_history is {settings.retuning.retune_history:g} s"
        )
    if not np.isfinite(speeds).all():
        raise InputError("the history has speeds that are not finite")
    if np.abs(speeds).max() > TOP_SPEED:
        raise InputError(f"the history has speeds above {TOP_SPEED:g} m/s")
    if speeds[:, 0].std() < FLAT:
        raise InputError("the history is flat: the lead's speed hardly varies")


def propose(speeds: Array, step: float, settings: Settings) -> Proposal:
    """Gains for this history, by settings.retuning.retune_method, against settings.gains."""
    check_history(speeds, step, settings)
    stride = max(round(HISTORY_STEP / step), 1)
    speeds, step = speeds[::stride], step * stride
    present = fit_to_chain(
        acting_gains(settings.gains, settings.policy), speeds.shape[1], settings.policy.acc_beta
    )
    settings, method = (
        settings._replace(gains=present),
        usable_method(settings.retuning.retune_method),
    )
    if settings.policy.law == "plain" and method == "energy":
        method = "spectral"  # that search is for our law
    course = following(speeds, step, settings)
    if method == "spectral" and is_plain(present):
        found = search_courses([course], settings, method)
        present_cost = Spectrum(speeds, step, settings).cost(present.beta)
        return _verdict(found.gains, found.cost, present_cost, "J", settings)

    trial = Trial([course], settings, USUAL_LIMITS, present)
    if method == "energy":
        space = Space(settings)
        gains = (
            trial.improve(space, space.start_from(present), BRIEF if present.brake_alpha else FIRST)
            or present
        )
    else:
        gains = search_courses([course], settings, method).gains
    (energy, present_energy), (excess, _) = trial.judge([gains, present])
    proposal = _verdict(gains, float(energy), float(present_energy), "kJ/kg", settings)
    if excess > 0:
        message = f"{proposal.message}, but beyond the limits on gap, jerk and waves"
        return proposal._replace(improved=False, message=message)
    return proposal


def _verdict(gains: Gains, cost: float, present: float, unit: str, settings: Settings) -> Proposal:
    improved = cost < present - settings.retuning.retune_saving * abs(present)
    return Proposal(gains, cost, present, improved, f"{unit} {cost:.4g} against {present:.4g}")
