"""What param_optimizer does with a history of traffic."""

from typing import NamedTuple

import numpy as np

from safe_ccc.core.law import Gains, fit_to_chain
from safe_ccc.core.settings import Settings
from safe_ccc.tuning.fast_loop import Course
from safe_ccc.tuning.search import search_courses
from safe_ccc.tuning.spectral import Spectrum
from v2v_sim.errors import InputError
from v2v_sim.recordings.recording import Array

FLAT = 0.05  # m/s; speeds that vary less than this say nothing about gains


class Proposal(NamedTuple):
    gains: Gains
    cost: float
    present_cost: float
    improved: bool
    message: str


def check_history(speeds: Array, step: float, settings: Settings) -> None:
    if not 0.001 <= step <= 1:
        raise InputError(f"the history's step must be from 0.001 to 1 s, not {step:g}")
    if (len(speeds) + 0.5) * step < settings.retuning.retune_history:
        raise InputError(
            f"the history is too short: {len(speeds) * step:g} s, "
            f"and retune_history is {settings.retuning.retune_history:g} s"
        )
    if not np.isfinite(speeds).all():
        raise InputError("the history has speeds that are not finite")
    if speeds[:, 0].std() < FLAT:
        raise InputError("the history is flat: the lead's speed hardly varies")


def propose(speeds: Array, step: float, settings: Settings) -> Proposal:
    """Gains for this history, by settings.retuning.retune_method, against settings.gains."""
    check_history(speeds, step, settings)
    present = fit_to_chain(settings.gains, speeds.shape[1], settings.policy.acc_beta)
    settings = settings._replace(gains=present)
    found = search_courses([Course(speeds, speeds[:, 0], step, 0, 0)], settings, "spectral")
    present_cost = Spectrum(speeds, step, settings).cost(present.beta)
    improved = found.cost < 0.99 * present_cost
    message = f"cost {found.cost:.4g} against {present_cost:.4g}"
    return Proposal(found.gains, found.cost, present_cost, improved, message)
