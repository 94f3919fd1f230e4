"""The gains that the energy search may try, as points with coordinates of similar weight.

The bounds keep the law fit for what stop-and-go traffic does not show: steady following at any
speed, closing a large gap, and stopping.
"""

from typing import NamedTuple

import numpy as np

from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, fit_weights
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import (
    activation_gap,
)
from safe_ccc_common.arrays import Array

SETTLING = 25.0  # s, the longest time constant with which a gap may return to its steady value
CLEARANCE = 1.0  # m between the steady gap and that at which the filter wakes


class Range(NamedTuple):
    start: float
    scale: float
    low: float
    high: float


RANGES = {
    "alpha": Range(0.12, 0.04, 0.02, 1.0),
    "kappa": Range(0.56, 0.04, 0.52, 1.0),
    "catch_up": Range(0.8, 0.1, 0.6, 1.5),
    "catch_up_from": Range(1.6, 0.1, 1.2, 1.9),
    "brake_alpha": Range(0.06, 0.03, 0.01, 1.0),
    "brake_kappa": Range(1.4, 0.4, 0.7, 6.0),
    "ease": Range(0.5, 0.15, 0.25, 1.0),
    "jerk_limit": Range(2.0, 0.4, 1.5, 8.0),
}
# Weak brakes need a long gap at speed. That is buffer enough, without one at low speed too.
# They also rely on easing off to end a stop at d_st, and less of it would overshoot.
WITH_CURVE = {"kappa": Range(0.8, 0.04, 0.75, 1.0), "ease": Range(0.5, 0.15, 0.38, 1.0)}
# Behind a lone lead these would differentiate the radar's noise.
CONNECTED_RANGES = {
    "stretch": Range(0.3, 0.2, 0.0, 1.5),
    # One recording cannot show its worth: it keeps the mean gap alike in other traffic.
    "gap_memory": Range(2.0, 0.5, 1.8, 4.0),
    "trend": Range(0.2, 0.2, 0.0, 2.0),
    "lift": Range(1.2, 0.5, 0.0, 4.0),
    "brake_trend": Range(0.5, 0.2, 0.0, 2.0),
}
TOTAL_BETA, TOTAL_BRAKE_BETA = 0.8, 0.6  # at the start, spread evenly over the vehicles


class Space:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        count = self._count = len(settings.gains.beta)
        named = RANGES | (CONNECTED_RANGES if count > 1 else {})
        self._speeds = np.linspace(0.25, 1, 7) * max(settings.policy.v_max, 1.0)
        self._clear_gaps = np.array([activation_gap(v, settings) for v in self._speeds.tolist()])
        if self._curves(np.array([named["kappa"].low]))[0]:
            named |= WITH_CURVE
        self._names = list(named)
        totals = TOTAL_BETA, TOTAL_BRAKE_BETA
        weights = [Range(total / count, 0.1, 0.0, 2.0) for total in totals for _ in range(count)]
        self._start, self._scale, self._low, self._high = np.array([*named.values(), *weights]).T
        self.origin = np.zeros(len(self._start))

    def point(self, gains: Gains) -> Array:
        scalars = [getattr(gains, name) for name in self._names]
        values = [*scalars, *gains.beta, *fit_weights(gains.brake_beta, self._count)]
        return (np.clip(values, self._low, self._high) - self._start) / self._scale

    def gains(self, points: Array) -> list[Gains]:
        rows = np.clip(self._start + points * self._scale, self._low, self._high).round(4)
        curves = self._curves(rows[:, self._names.index("kappa")])
        count = self._count
        return [
            Gains(
                **dict(zip(self._names, row, strict=False)),
                beta=tuple(row[-2 * count : -count]),
                brake_beta=tuple(row[-count:]),
                gap_curve=curve,
            )
            for row, curve in zip(rows.tolist(), curves.tolist(), strict=True)
        ]

    def overshoot(self, points: Array) -> Array:
        """The squared distance from each point to the bounds that it is clipped to."""
        values = self._start + points * self._scale
        return (((values - np.clip(values, self._low, self._high)) / self._scale) ** 2).sum(axis=1)

    def unfitness(self, gains: Gains) -> float:
        """0 for gains that are stable and settle soon enough; else it falls towards such gains."""
        damping = gains.alpha + sum(gains.beta)
        sluggish = max(damping / (gains.alpha * gains.kappa * SETTLING) - 1, 0.0)
        if is_stable(gains, self._settings.vehicle, self._settings.timing.step):
            return sluggish
        return sluggish + damping + sum(gains.brake_beta) + gains.catch_up + gains.ease

    def _curves(self, kappa: Array) -> Array:
        """For each κ, the least gap_curve that keeps steady following clear of the filter."""
        straight = self._settings.policy.d_st + self._speeds / kappa[:, None]
        lacking = self._clear_gaps + CLEARANCE - straight
        return np.clip((lacking / self._speeds**2).max(axis=1), 0, 1).round(4)
