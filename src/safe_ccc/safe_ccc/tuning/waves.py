"""Whether gains are good for the traffic behind: they must pass on no wave deeper than it came.

Coasting is not linear, so this is judged by driving, behind waves of several lengths and depths.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.batch import drive
from safe_ccc.tuning.course import Course
from safe_ccc_common.arrays import Array

STEP = 0.1  # s
# The mean speed and the amplitude in m/s, and the period in s
WAVES = ((12.0, 4.0, 70.0), (16.0, 3.0, 100.0), (22.0, 2.0, 40.0), (7.0, 3.0, 25.0))
SLOWDOWNS = ((23.0, 12.0, 1.2), (19.0, 15.0, 0.4))  # from and to in m/s, at this many m/s²
UNDERSHOOT = 0.125  # m/s below the lead's new speed; eight followers then lose 1 m/s
REACTION = 1.5  # s by which each vehicle of the chain follows the one ahead


def wave_growth(candidates: Sequence[Gains], settings: Settings) -> Array:
    """For each candidate, the largest share by which it deepens a wave; negative if none."""
    courses = _courses(len(candidates[0].beta))
    fast = settings.updated({"v_max": 35.0}) if settings.policy.v_max < 30 else settings
    scores = drive(courses, fast, candidates)
    lowest, highest = np.array(
        [[[c.speeds[:, 0].min()], [c.speeds[:, 0].max()]] for c in courses]
    ).swapaxes(0, 1)
    is_wave = np.array([[course.settling > 0] for course in courses])
    deepening = (scores.fastest - scores.slowest) / (highest - lowest) - 1
    undershoot = (lowest - UNDERSHOOT - scores.slowest) / 2
    return np.where(is_wave, deepening, undershoot).max(axis=0)


@lru_cache
def _courses(count: int) -> list[Course]:
    """Each wave and slowdown with radar alone, and the first of each with a whole chain too."""
    alone, chain = np.zeros(count), REACTION * np.arange(count)
    courses = []
    for leads, kept in ((alone, len(WAVES)), (chain, min(count - 1, 1))):
        for mean, amplitude, period in WAVES[:kept]:
            time = np.arange(0, 1.75 * period, STEP)[:, None] + leads
            speeds = mean + amplitude * np.cos(2 * np.pi * time / period)
            courses.append(_course(speeds, 0.6 * period))
        for start, end, rate in SLOWDOWNS[:kept]:
            time = np.arange(-chain[-1], 50, STEP)[:, None] + leads
            courses.append(_course(np.clip(start - rate * time, end, start), 0.0))
    return courses


def _course(speeds: Array, settling: float) -> Course:
    lead_accel = np.gradient(speeds[:, 0], STEP)
    return Course(speeds, lead_accel, STEP, speeds[0, 0], np.nan, settling=settling)
