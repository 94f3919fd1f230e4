"""The paper's cost J, the ego's acceleration power in the linearised loop, and its minimum.

For a given Σβ the transfer functions share one denominator, so J is a quadratic form in β. One
pass over the spectrum a value of Σβ then serves every β with that sum.
"""

import numpy as np

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.grid import GRID_STEP, paper_grid, stable_totals, with_beta
from safe_ccc_common.arrays import Array


class Spectrum:
    """The speeds ahead, one column a vehicle and nearest first, as J sees them."""

    def __init__(self, speeds: Array, step: float, settings: Settings) -> None:
        gains, vehicle = settings.gains, settings.vehicle
        self._alpha, self._stiffness = gains.alpha, gains.alpha * gains.kappa
        self._omega = 2 * np.pi * np.fft.rfftfreq(len(speeds), step)[1:]
        s = 1j * self._omega
        self._inertia = s**2 * (1 + s * vehicle.actuator_lag) * np.exp(s * vehicle.delay)
        amplitudes = 2 * np.fft.rfft(speeds, axis=0)[1:] / len(speeds)
        terms = np.column_stack([self._stiffness * amplitudes[:, 0], s[:, None] * amplitudes])
        self._products = (terms[:, :, None] * terms[:, None, :].conj()).real

    def forms(self, totals: Array) -> Array:
        """For each Σβ, the matrix M with J = (1, β) M (1, β)ᵀ."""
        real = self._inertia.real + self._stiffness
        imaginary = self._inertia.imag + np.outer(self._alpha + totals, self._omega)
        return np.tensordot(self._omega**2 / (real**2 + imaginary**2), self._products, 1)

    def cost(self, beta: tuple[float, ...]) -> float:
        weights = np.array([1.0, *beta])
        return float(weights @ self.forms(np.array([sum(beta)]))[0] @ weights)


def search_grid(spectra: list[Spectrum], settings: Settings) -> tuple[Gains, float]:
    """The β on the paper's grid with the least mean J."""
    grid = paper_grid(len(settings.gains.beta))
    sums = grid.sum(axis=1)
    totals = GRID_STEP * np.arange(sums.max() + 1)
    forms = np.mean([spectrum.forms(totals) for spectrum in spectra], axis=0)
    weights = np.column_stack([np.ones(len(grid)), GRID_STEP * grid])
    costs = np.einsum("pi,pij,pj->p", weights, forms[sums], weights)
    costs[~stable_totals(totals, settings)[sums]] = np.inf
    best = int(np.argmin(costs))
    return with_beta(settings, weights[best, 1:]), float(costs[best])


def search_continuous(spectra: list[Spectrum], settings: Settings) -> tuple[Gains, float]:
    """The β ≥ 0 with the least mean J among those that keep the plant stable."""
    from scipy.optimize import nnls

    def best_with_sum(form: Array, total: float) -> tuple[float, Array]:
        values, vectors = np.linalg.eigh(form)
        root = np.sqrt(np.maximum(values, 0))[:, None] * vectors.T
        stiff = 1e4 * np.abs(root).max()  # holds Σβ to the total, as one more least-squares row
        rows = np.vstack([root[:, 1:], np.full(len(form) - 1, stiff)])
        beta = nnls(rows, np.append(-root[:, 0], stiff * total), maxiter=1000)[0]
        weights = np.append(1.0, beta)
        return float(weights @ form @ weights), beta

    centre, reach = 3.0, 3.0
    for _ in range(4):
        totals = np.linspace(max(centre - reach, 0.0), centre + reach, 25)
        totals = totals[stable_totals(totals, settings)]
        forms = np.mean([spectrum.forms(totals) for spectrum in spectra], axis=0)
        _, beta = min(map(best_with_sum, forms, totals), key=lambda found: found[0])
        centre, reach = float(beta.sum()), reach / 12
    gains = with_beta(settings, beta)
    return gains, float(np.mean([spectrum.cost(gains.beta) for spectrum in spectra]))
