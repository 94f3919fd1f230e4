"""One entry to every search for gains."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from safe_ccc.core.law import Gains
from safe_ccc.core.settings import Settings
from safe_ccc.tuning import spectral
from v2v_sim.recordings.recording import Array


class Tuned(NamedTuple):
    gains: Gains
    cost: float  # J for the spectral method, else kJ/kg
    wall_s: float


def search(
    histories: Sequence[Array], step: float, settings: Settings, continuous: bool = False
) -> Tuned:
    """The best gains for histories of the speeds ahead, one column a vehicle, nearest first."""
    began = perf_counter()
    spectra = [spectral.Spectrum(speeds, step, settings) for speeds in histories]
    on_grid = not continuous and len(settings.gains.beta) <= spectral.LARGEST_GRID
    gains, cost = (spectral.search_grid if on_grid else spectral.search_continuous)(
        spectra, settings
    )
    return Tuned(gains, cost, perf_counter() - began)
