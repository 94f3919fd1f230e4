"""Puts a changing chain on an even time grid, without ever blending two vehicles into one."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.holes import TIME_TOLERANCE
from v2v_sim.recordings.recording import Index, Recording


def on_grid(recording: Recording, grid: Array) -> tuple[Index, Array, Array]:
    """Occupants, speeds and gaps, from the replaced vehicle forwards, of the places ever held.

    A vehicle keeps its place from one sample until the next. The grid must lie in one stretch.
    """
    assert recording.occupants is not None
    known = np.flatnonzero(recording.occupants[:, -1])
    time = recording.time[known]
    earlier = np.maximum(np.searchsorted(time, grid + TIME_TOLERANCE) - 1, 0)
    before, after = known[earlier], known[np.minimum(earlier + 1, len(known) - 1)]
    elapsed = np.maximum(grid - recording.time[before], 0.0)[:, None]
    share = elapsed / np.maximum(recording.time[after] - recording.time[before], 1e-6)[:, None]

    occupants = recording.occupants[:, ::-1]
    speeds, gaps = recording.speed[:, ::-1], recording.gap[:, ::-1]
    who, who_next = occupants[before], occupants[after]
    speed, speed_next = speeds[before], speeds[before]
    for place in range(who.shape[1]):
        moved_here = (who == who_next[:, [place]]) & (who > 0)
        speed_next = np.where(moved_here, speeds[after, place][:, None], speed_next)
    gap = gaps[before]
    same_pair = (who == who_next)[:, :-1] & (who == who_next)[:, 1:]
    recorded_change = (share * (gaps[after] - gap))[:, :-1]
    gap[:, :-1] += np.where(same_pair, recorded_change, elapsed * np.diff(speed, axis=1))
    speed = np.maximum(speed + share * (speed_next - speed), 0.0)
    held = max(int(np.count_nonzero(who.any(axis=0))), 2)
    return who[:, :held], speed[:, :held], gap[:, :held]


def by_occupant(function: Callable[[Array], Array], values: Array, occupants: Index) -> Array:
    """Applies a function to each stay of one vehicle in one place. Empty places get NaN."""
    result = np.full(values.shape, np.nan)
    for place, who in enumerate(occupants.T):
        for first, end in pairwise([0, *np.flatnonzero(np.diff(who)) + 1, len(who)]):
            if who[first]:
                result[first:end, place] = function(values[first:end, place])
    return result
