"""A vehicle's acceleration from its evenly sampled speed. It is NaN wherever the speed is."""

import numpy as np

from safe_ccc_common.arrays import Array

_WINDOW, _ORDER = 21, 3


def causal_acceleration(speed: Array, step: float) -> Array:
    """The backward difference, and zero at the first sample after a silence."""
    difference = np.nan_to_num(np.diff(speed, prepend=speed[:1])) / step
    return np.where(np.isnan(speed), np.nan, difference)


def smoothed_acceleration(speed: Array, step: float) -> Array:
    """The paper's smoothed forward difference, which looks ten samples into the future."""
    result = np.where(np.isnan(speed), np.nan, 0.0)
    edges = np.flatnonzero(np.diff(~np.isnan(speed), prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        if end - first > 1:
            smooth = _savitzky_golay(np.diff(speed[first:end]) / step)
            result[first:end] = np.append(smooth, smooth[-1])
    return result


def _savitzky_golay(values: Array) -> Array:
    """Equals scipy.signal.savgol_filter, whose import alone takes longer than a whole run."""
    window = min(_WINDOW, len(values))
    powers = np.vander(np.linspace(-1, 1, window), _ORDER + 1)
    fit = powers @ np.linalg.pinv(powers)
    if len(values) == window:
        return fit @ values
    half = window // 2
    middle = np.correlate(values, fit[half], "valid")
    return np.r_[fit[:half] @ values[:window], middle, fit[half + 1 :] @ values[-window:]]
