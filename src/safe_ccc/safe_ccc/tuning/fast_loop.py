"""Drives many candidate gains through the same traffic, with plant, delay and filter in the loop.

It agrees with the offline loop where sensors are ideal and the chain stays in range.
"""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from safe_ccc.control import law, standstill
from safe_ccc.control.law import equilibrium_gap
from safe_ccc.cores import usable_cores
from safe_ccc.model import motion
from safe_ccc.parameters import vehicle as parameters
from safe_ccc.parameters.gains import Gains, fit_weights
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety import barrier
from safe_ccc.safety import condition as sampled_limit
from safe_ccc.tuning import entry, lanes
from safe_ccc_common.arrays import Array

NARROWEST = 32  # lanes; fewer are not worth a thread
Columns = Mapping[str, Array]  # all gains or just the paper's, by name; one row a candidate


class Course(NamedTuple):
    """Traffic as the searches see it: one row a step, with no holes."""

    speeds: Array  # one column a vehicle, nearest first
    lead_accel: Array
    step: float
    start_speed: float
    start_gap: float  # NaN for each candidate's own equilibrium


class Scores(NamedTuple):
    """One value a candidate."""

    energy: Array  # kJ/kg
    mean_gap: Array
    max_gap: Array
    rms_jerk: Array
    min_gap: Array  # a collision, if not positive
    final_speed: Array


def columns_of(candidates: Sequence[Gains]) -> Columns:
    fitted = [c._replace(brake_beta=fit_weights(c.brake_beta, len(c.beta))) for c in candidates]
    return dict(zip(Gains._fields, map(np.array, zip(*fitted, strict=True)), strict=True))


def drive(course: Course, settings: Settings, gains: Columns) -> Scores:
    """Given only the paper's three gains, it hurries and measures nothing but the energy."""
    model, total = (
        entry.flat_model(settings, course.step, "brake_alpha" not in gains),
        len(gains["alpha"]),
    )
    speeds = np.array(course.speeds, dtype=float, order="C")
    lead_accel = np.array(course.lead_accel, dtype=float)
    start_gap = np.full(total, course.start_gap)
    if not isfinite(course.start_gap):
        start_gap[:] = [
            equilibrium_gap(course.start_speed, Gains(kappa=k, gap_curve=c), settings.policy)
            for k, c in zip(gains["kappa"], gains.get("gap_curve", np.zeros(total)), strict=True)
        ]
    kernel = _kernel()

    def drive_block(chosen: np.ndarray) -> Array:
        count = len(chosen)
        chosen = np.resize(chosen, -(-count // lanes.VECTOR) * lanes.VECTOR)
        blocks = _aligned_block()
        block = blocks[0]
        for name, column in {**gains, "gap": start_gap}.items():
            rows = np.atleast_2d(column[chosen].T)
            np.atleast_2d(block[name])[: len(rows), : len(chosen)] = rows
        block["speed"], block["min_gap"] = course.start_speed, np.inf
        sizes = np.array([len(chosen), *speeds.shape], np.int64)
        kernel(*(array.ctypes.data for array in (blocks, sizes, speeds, lead_accel, model)))
        return np.array([block[name][:count] for name in lanes.TOTALS])

    threads = _threads()
    width = min(-(-total // (threads * NARROWEST)) * NARROWEST, lanes.WIDTH)
    shares = np.split(np.arange(total), range(width, total, width))
    with ThreadPoolExecutor(threads) as pool:
        totals = np.hstack(list((pool.map if len(shares) > 1 else map)(drive_block, shares)))
    work, gap_sum, max_gap, min_gap, jerk_sum, final_speed = totals
    steps = len(speeds) - 1
    jerk = np.sqrt(jerk_sum / max(steps - 1, 1)) / course.step**2
    return Scores(work / 1000, gap_sum / steps, max_gap, jerk, min_gap, final_speed)


def _aligned_block() -> np.ndarray:
    """A vector that straddles two cache lines takes twice as long to load."""
    line = 64
    memory = np.zeros(lanes.BLOCK.itemsize + line, np.uint8)
    return memory[-memory.ctypes.data % line :][: lanes.BLOCK.itemsize].view(lanes.BLOCK)


def _threads() -> int:
    return int(os.environ.get("NUMBA_NUM_THREADS") or usable_cores())


@cache
def _kernel() -> Any:
    from safe_ccc.tuning.compiling import compiled

    modules = parameters, motion, barrier, sampled_limit, standstill, law, lanes, entry
    return compiled(entry.entry_point, entry.ADDRESSES, modules)
