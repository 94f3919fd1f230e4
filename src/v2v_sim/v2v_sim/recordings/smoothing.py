"""Takes a sensor's noise out of evenly sampled speeds, and leaves clean ones as they are."""

import numpy as np

from safe_ccc_common.arrays import Array

_USUAL_JERK = 1.5  # m/s³


def denoised(speed: Array, step: float) -> Array:
    """The likeliest speeds in m/s, given white noise and a vehicle's usual jerk. It has no lag.

    This is Whittaker's smoother, solved by FFT. The noise is judged from the speeds themselves.
    """
    if len(speed) < 10:
        return np.maximum(speed, 0.0)
    # Third differences hold little of the motion, and 20 times the variance of the noise.
    noise = np.abs(np.diff(speed, 3)).mean() * np.sqrt(np.pi / 2 / 20)
    stiffness = (noise / (_USUAL_JERK * step**2)) ** 2
    line = np.linspace(speed[0], speed[-1], len(speed))
    rest = speed - line
    periodic = np.r_[rest, -rest[-2:0:-1]]
    curvature = 2 - 2 * np.cos(2 * np.pi * np.fft.rfftfreq(len(periodic)))
    smooth = np.fft.irfft(np.fft.rfft(periodic) / (1 + stiffness * curvature**2), len(periodic))
    smooth = line + smooth[: len(speed)]
    # Cutting off only the negative noise would make a standing vehicle creep.
    return np.where(smooth > noise, smooth, 0.0)
