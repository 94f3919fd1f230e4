"""Which missing samples may be interpolated, and which are holes."""

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.recording import Recording

MAX_INTERPOLATED = 2.0  # s
TIME_TOLERANCE = 5e-7  # s, half of the microsecond that times are rounded to

Span = tuple[float, float]


def sample_period(recording: Recording) -> float:
    """The usual time between two speeds of the vehicle that is sampled most often."""
    sampled = (recording.time[~np.isnan(speed)] for speed in recording.speed.T)
    periods = [np.median(np.diff(time)) for time in sampled if len(time) > 1]
    return round(float(min(periods, default=0.0)), 6)


def bridge_for(period: float) -> float:
    """The longest interval that is interpolated. A slow logger's regular interval is no hole."""
    return MAX_INTERPOLATED if period <= MAX_INTERPOLATED else 1.5 * period


def longest_bridge(recording: Recording) -> float:
    """The longest time in s over which this recording may be interpolated."""
    return bridge_for(sample_period(recording))


def stretches(time: Array, values: Array, bridge: float) -> list[Span]:
    """The first and last time of each run of samples that has no hole."""
    known = time[~np.isnan(values)]
    if not len(known):
        return []
    before_hole = np.flatnonzero(np.diff(known) > bridge + TIME_TOLERANCE)
    firsts, lasts = known[np.r_[0, before_hole + 1]], known[np.r_[before_hole, -1]]
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def holes(time: Array, values: Array, bridge: float) -> list[Span]:
    """The times without a value, a late start and an early end included."""
    edges = [time[0], *np.ravel(stretches(time, values, bridge)), time[-1]]
    spans = zip(edges[0::2], edges[1::2], strict=True)
    return [(float(a), float(b)) for a, b in spans if b - a > bridge + TIME_TOLERANCE]


def resample(time: Array, values: Array, grid: Array, bridge: float) -> Array:
    """Linear between samples and held just beyond the first and last; NaN inside a hole."""
    known = ~np.isnan(values)
    time, values = time[known], values[known]
    if not len(time):
        return np.full(len(grid), np.nan)
    earlier = time[np.maximum(np.searchsorted(time, grid, side="right") - 1, 0)]
    later = time[np.minimum(np.searchsorted(time, grid), len(time) - 1)]
    width = np.maximum(later, grid) - np.minimum(earlier, grid)
    return np.where(width > bridge + TIME_TOLERANCE, np.nan, np.interp(grid, time, values))
