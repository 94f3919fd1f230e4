"""What one recorded quantity says about another, such as a speed about a distance."""

from math import nan

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.holes import MAX_INTERPOLATED, resample
from v2v_sim.recordings.limits import MAX_SPEED
from v2v_sim.recordings.smoothing import denoised

_WINDOW = 1.0  # s over which changes are compared, so that noise counts little
_LEAST_WINDOWS = 10
_LEAST_RATE = 0.2
_LEAST_SHARE = 0.5
_FINEST = 0.1  # s between the positions that a speed is taken from
_HARDEST = 8.0  # m/s²


def integral(time: Array, rate: Array) -> Array:
    """From 0 at the first sample, by trapezoids."""
    return np.r_[0.0, np.cumsum(np.diff(time) * (rate[1:] + rate[:-1]) / 2)]


def changes(time: Array, values: Array, window: float) -> tuple[Array, Array]:
    """The mean rate of change over about `window` s from each sample on, and the mean value."""
    known = np.isfinite(values)
    time, values = time[known], values[known]
    later = np.searchsorted(time, time + 0.999 * window)
    first = np.flatnonzero(later < len(time))
    later = later[first]
    rate = (values[later] - values[first]) / (time[later] - time[first])
    return rate, (values[later] + values[first]) / 2


def agreement(time: Array, rate: Array, values: Array, scatter: float = 0.3) -> float:
    """How many times as fast the values change as `rate` says, whatever jumps they make.

    It is 0 unless they mostly do so to within the share `scatter`, and NaN with too little motion.
    """
    known = (np.abs(rate) < 1e9) & (np.abs(values) < 1e12)
    if np.count_nonzero(known) <= _LEAST_WINDOWS:
        return nan
    time = time[known]
    claimed = changes(time, integral(time, rate[known]), _WINDOW)[0]
    observed = changes(time, values[known], _WINDOW)[0]
    telling = np.abs(claimed) > _LEAST_RATE
    if np.count_nonzero(telling) < _LEAST_WINDOWS:
        return nan
    telling &= np.abs(claimed) >= np.median(np.abs(claimed[telling]))
    ratios = observed[telling] / claimed[telling]
    usual = float(np.median(ratios))
    return usual if np.mean(np.abs(ratios - usual) < scatter * abs(usual)) > _LEAST_SHARE else 0.0


def is_near(ratio: float, expected: float, tolerance: float = 0.15) -> bool:
    """Whether a result of agreement() is this one, of either sign."""
    return abs(abs(ratio) / expected - 1) < tolerance


def speed_along(
    time: Array, points: Array, bridge: float = MAX_INTERPOLATED
) -> tuple[Array, Array]:
    """Even times, and the denoised speed of a vehicle at these points in m. Holes are NaN."""
    thinned = np.unique((time - time[0] + _FINEST / 100) // _FINEST, return_index=True)[1]
    time, points = time[thinned], points[thinned]
    interval = np.diff(time)
    with np.errstate(all="ignore"):
        speed = np.linalg.norm(np.diff(points, axis=0), axis=1) / interval
    if not (known := speed <= MAX_SPEED).any():
        return time, np.full(len(time), nan)
    # A fix that is off, or a loop that is closed, is no motion.
    around = running_median(speed[known], 5)
    known[known] = np.abs(speed[known] - around) < 1 + _HARDEST * interval[known]
    # A speed holds through an interval that is much longer than the one beside it, as in a pause.
    before, after = np.r_[interval[:1], interval[:-1]], np.r_[interval[1:], interval[-1:]]
    first, last = np.minimum(interval, before) / 2, np.minimum(interval, after) / 2
    knots = np.c_[time[:-1] + first, time[1:] - last][known].ravel()
    grid = even_times(time)
    smooth = denoised(np.interp(grid, knots, speed[known].repeat(2)), grid[1] - grid[0])
    return grid, smooth + resample(time, np.zeros(len(time)), grid, bridge)


def even_times(time: Array) -> Array:
    """Over the same span, at about the same rate but at 1 to 10 Hz."""
    step = np.clip(np.median(np.diff(time)), _FINEST, 1.0)
    return np.linspace(time[0], time[-1], max(round((time[-1] - time[0]) / step), 1) + 1)


def running_median(values: Array, width: int) -> Array:
    """Over an odd number of samples."""
    padded = np.pad(values, width // 2, "reflect")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, width), axis=1)
