"""The gains that the energy search may try, as points with coordinates of similar weight.

The bounds keep the law fit for what stop-and-go traffic does not show, such as steady following
and closing a large gap.
"""

from typing import NamedTuple

import numpy as np

from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, fit_weights
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.arrays import Array

SETTLING = 30.0  # s, the longest time constant with which a gap may return to its steady value


class Range(NamedTuple):
    """Where the search for one gain starts, its usual step, and its bounds."""

    start: float
    scale: float
    low: float
    high: float


RANGES = {
    "alpha": Range(0.107, 0.01, 0.05, 1.0),
    "kappa": Range(0.525, 0.012, 0.52, 1.0),
    "catch_up": Range(0.8, 0.1, 0.25, 1.5),
    "catch_up_from": Range(1.8, 0.08, 1.2, 1.9),
    "brake_alpha": Range(0.015, 0.002, 0.005, 1.0),
    "brake_kappa": Range(2.15, 0.15, 0.55, 6.0),
    "ease": Range(0.6, 0.06, 0.25, 0.8),
    "buffer": Range(0.59, 0.06, 0.2, 1.2),
}
CONNECTED_RANGES = {
    "stretch": Range(0.8, 0.15, 0.0, 1.5),
    "lift": Range(1.25, 0.25, 0.0, 4.0),
    "acc_brake_beta": Range(0.31, 0.03, 0.0, 1.0),
}
# Of the throttle's and the brake's β: the sum, and the part of it that the senders share.
TOTALS = Range(0.5, 0.04, 0.3, 2.0), Range(0.33, 0.03, 0.2, 2.0)
SENDERS = 0.32, 0.33
LONE_BRAKE = Range(0.64, 0.04, 0.3, 2.0)  # the brake's β where there are no senders


class Space:
    """Maps points to gains. The sum of each β is a coordinate, since that acts without V2V."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        count = self._count = len(settings.gains.beta)
        named = RANGES | (CONNECTED_RANGES if count > 1 else {})
        self._names = list(named)
        ranges = list(named.values())
        for total, shared in zip(
            TOTALS if count > 1 else (TOTALS[0], LONE_BRAKE), SENDERS, strict=True
        ):
            ranges += [
                total,
                *(Range(shared / (count - 1), 0.07, 0.0, 2.0) for _ in range(count - 1)),
            ]
        self._start, self._scale, self._low, self._high = np.array(ranges).T
        self.origin = np.zeros(len(self._start))

    def point(self, gains: Gains) -> Array:
        """The nearest point to these gains."""
        values = [getattr(gains, name) for name in self._names]
        for weights in (gains.beta, fit_weights(gains.brake_beta, self._count)):
            values += [sum(weights), *weights[1:]]
        return (np.clip(values, self._low, self._high) - self._start) / self._scale

    def start_from(self, gains: Gains) -> Array:
        """The point of these gains, or of typical ones if they are the paper's law."""
        return self.point(gains) if gains.brake_alpha else self.origin

    def gains(self, points: Array) -> list[Gains]:
        """The gains at each point, within the bounds."""
        rows = np.clip(self._start + points * self._scale, self._low, self._high).round(4)
        count = self._count
        return [
            Gains(
                **dict(zip(self._names, row, strict=False)),
                beta=_weights(*row[-2 * count : -count]),
                brake_beta=_weights(*row[-count:]),
            )
            for row in rows.tolist()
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
        return sluggish + damping + sum(gains.brake_beta) + gains.catch_up


def _weights(total: float, *senders: float) -> tuple[float, ...]:
    """The senders share at most the total, and the lead has the rest."""
    scale = min(total / max(sum(senders), 1e-9), 1.0)
    shares = [round(scale * weight, 4) for weight in senders]
    return max(0.0, round(total - sum(shares), 4)), *shares
