"""One entry to every search for gains."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from safe_ccc.parameters.gains import Gains, is_plain, plain_gains
from safe_ccc.parameters.retuning import METHODS
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning import energy, grid, spectral
from safe_ccc.tuning.batch import Course, drive
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc.tuning.paper_loop import paper_energies
from safe_ccc_common.errors import InputError


class Tuned(NamedTuple):
    gains: Gains
    cost: float  # J for the spectral method, else kJ/kg; the mean over the traffics
    wall_s: float  # without compiling or loading


def search_courses(
    courses: Sequence[Course],
    settings: Settings,
    method: str,
    *,
    continuous: bool = False,
    limits: Limits = USUAL_LIMITS,
) -> Tuned:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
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
        found = energy.search_energy(courses, settings, limits)
    return Tuned(*found, perf_counter() - began)


def warm_up(grid_too: bool = True) -> None:
    """Compiles the searches' loops, or loads them from the cache."""
    course = Course(np.zeros((2, 3)), np.zeros(2), 0.1, 0.0, 10.0)
    drive([course], Settings(), [Gains()])
    if grid_too:
        paper_energies(course, Settings(), np.zeros((2, 3)))
