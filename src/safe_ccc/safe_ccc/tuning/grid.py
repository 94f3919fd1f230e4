"""The paper's brute force: the true energy of every β on a grid, with α and κ fixed."""

from collections.abc import Sequence

import numpy as np

from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.batch import drive
from safe_ccc.tuning.course import Course
from safe_ccc.tuning.paper_loop import is_paper_loop, paper_energies
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError

GRID_STEP = 0.1
GRID_POINTS = 21  # β = 0, 0.1, … 2.0
LARGEST_GRID = 4  # vehicles
FIRST_LOOK = 2


def paper_grid(count: int) -> np.ndarray:
    """Every β of the paper's search, one a row, in multiples of GRID_STEP."""
    if count > LARGEST_GRID:
        raise InputError(
            f"the paper's grid has {GRID_POINTS**count:,} points for {count} vehicles ahead; "
            f"it is searched for up to {LARGEST_GRID}"
        )
    return np.indices([GRID_POINTS] * count).reshape(count, -1).T


def with_beta(settings: Settings, beta: Array) -> Gains:
    return Gains(settings.gains.alpha, settings.gains.kappa, tuple(beta.round(4).tolist()))


def stable_totals(totals: Array, settings: Settings) -> np.ndarray:
    """Which values of Σβ are stable under the vehicle's delay."""
    alpha, kappa = settings.gains.alpha, settings.gains.kappa
    candidates = (Gains(alpha, kappa, (total,)) for total in totals.tolist())
    stable = np.array([is_stable(g, settings.vehicle, settings.timing.step) for g in candidates])
    if not stable.any():
        raise InputError("with this alpha and kappa no beta is stable under the vehicle's delay")
    return stable


def search_grid(courses: Sequence[Course], settings: Settings) -> tuple[Gains, float]:
    """The stable β with the least mean energy that does not collide, if any does not."""
    grid = paper_grid(len(settings.gains.beta))
    sums = grid.sum(axis=1)
    grid = grid[stable_totals(GRID_STEP * np.arange(sums.max() + 1), settings)[sums]]
    beta = (GRID_STEP * grid).round(4)
    if is_paper_loop(settings):
        energy = np.mean([paper_energies(course, settings, beta) for course in courses], axis=0)
    else:
        energy = drive(courses, settings, [with_beta(settings, row) for row in beta]).energy.mean(0)
    ranked = np.argsort(energy, kind="stable")
    best = ranked[0]
    # The best hardly ever collide, so try a few first.
    for batch in filter(len, np.split(ranked, [FIRST_LOOK])):
        candidates = [with_beta(settings, row) for row in beta[batch]]
        if (clear := (drive(courses, settings, candidates).min_gap > 0).all(axis=0)).any():
            best = batch[clear.argmax()]
            break
    return with_beta(settings, beta[best]), float(energy[best])
