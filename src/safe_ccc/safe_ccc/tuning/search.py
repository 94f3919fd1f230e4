"""One entry to every search for gains."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from safe_ccc.parameters.gains import Gains, is_plain, plain_gains
from safe_ccc.parameters.retuning import METHODS
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning import energy, grid, spectral
from safe_ccc.tuning.batch import drive
from safe_ccc.tuning.compiling import has_numba
from safe_ccc.tuning.course import Course
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc.tuning.paper_loop import paper_energies
from safe_ccc_common.errors import InputError


class Tuned(NamedTuple):
    """The outcome of a search."""

    gains: Gains
    cost: float  # J for the spectral method, else kJ/kg; the mean over the traffics
    wall_s: float  # without compiling or loading


def usable_method(method: str) -> str:
    """Without numba the grid's thousands of drives would take an hour, so J stands in for them."""
    return "spectral" if method == "grid" and not has_numba() else method


def search_courses(
    courses: Sequence[Course],
    settings: Settings,
    method: str,
    *,
    continuous: bool = False,
    limits: Limits = USUAL_LIMITS,
    present: Gains | None = None,
) -> Tuned:
    """The best gains for these courses. The energy method starts from the `present` ones."""
    limits.check()
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    if method == "grid":
        grid.paper_grid(len(settings.gains.beta))  # too many vehicles are refused with any library
    method = usable_method(method)
    if method != "spectral":
        warm_up(method == "grid")
    if method != "energy" and not is_plain(settings.gains):
        # Their α and κ suit the added terms, which these methods leave out.
        settings = settings._replace(gains=plain_gains(settings.gains.beta))
    began = perf_counter()
    if method == "spectral":
        spectra = [spectral.Spectrum(course.speeds, course.step, settings) for course in courses]
        on_grid = not continuous and len(settings.gains.beta) <= grid.LARGEST_GRID
        found = (spectral.search_grid if on_grid else spectral.search_continuous)(spectra, settings)
    elif method == "grid":
        found = grid.search_grid(courses, settings)
    else:
        found = energy.search_energy(courses, settings, limits, present)
    return Tuned(*found, perf_counter() - began)


def warm_up(grid_too: bool = True) -> None:
    """Compiles the searches' loops, or loads them from the cache."""
    if not has_numba():
        return
    course = Course(np.zeros((2, 3)), np.zeros(2), 0.1, 0.0, 10.0)
    drive([course], Settings(), [Gains()])
    if grid_too:
        paper_energies(course, Settings(), np.zeros((2, 3)))
