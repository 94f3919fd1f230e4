"""Forms a fixed chain out of vehicles that were recorded one by one, by name and position."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cmp_to_key
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import Series, select
from v2v_sim.recordings.holes import bridge_for, resample
from v2v_sim.recordings.wording import listed, quoted

DEFAULT_LENGTH = 5.0  # m, as SUMO's passenger car
LENGTH_NOTE = f"Gaps are differences of position less an assumed length of {DEFAULT_LENGTH:g} m."


def rows_of_each(codes: NDArray[np.int64], names: list[str]) -> dict[str, NDArray[np.int64]]:
    """The rows of each vehicle in the file's order, given each row's index into `names`."""
    ends = np.cumsum(np.bincount(codes, minlength=len(names)))
    return dict(zip(names, np.split(np.argsort(codes, kind="stable"), ends[:-1]), strict=True))


def chain_by_position(
    path: Path, position: Mapping[str, Series], length: Mapping[str, float]
) -> tuple[list[str], dict[str, Series]]:
    """The names front first, and the gaps. Positions are of front bumpers along the road."""
    known = {name: select(s, ~np.isnan(s.values)) for name, s in position.items()}
    for name, series in known.items():
        if not len(series.time):
            raise InputError(f"{path}: vehicle {quoted(name)} has no position")
    # Mileposts count down on one side of the road.
    if sum(series.values[-1] - series.values[0] for series in known.values()) < 0:
        known = {name: replace(series, values=-series.values) for name, series in known.items()}

    def compare(one: str, other: str) -> int:
        a, b = known[one], known[other]
        both_present = max(a.time[0], b.time[0])
        lead = np.interp(both_present, a.time, a.values) - np.interp(both_present, b.time, b.values)
        if both_present > min(a.time[-1], b.time[-1]):
            lead = b.time[0] - a.time[0]
        return -int(np.sign(lead))

    order = sorted(known, key=cmp_to_key(compare))
    gaps = {}
    for ahead, behind in pairwise(order):
        distance = _position_at(known[ahead], known[behind].time) - known[behind].values
        for row in np.flatnonzero(distance < 0)[:1]:
            raise InputError(
                f"{known[behind].where(path, row)}: vehicle {quoted(behind)} passes "
                f"{quoted(ahead)}, which needs another lane; "
                "name the column of lanes with --columns lane=COLUMN"
            )
        gaps[behind] = replace(known[behind], values=distance - length.get(ahead, DEFAULT_LENGTH))
    return order, gaps


def numbering_notes(order: list[str]) -> list[str]:
    """Seats go by place in the chain, so says which vehicle has which if the names do not."""
    if order == [str(place) for place in range(1, len(order) + 1)]:
        return []
    return [f"Vehicles are numbered from 1 in front: {listed(list(map(quoted, order)), 12)}."]


def _position_at(series: Series, time: Array) -> Array:
    period = float(np.median(np.diff(series.time))) if len(series.time) > 1 else 0.0
    position = resample(series.time, series.values, time, bridge_for(period))
    # A speed may be held beyond its ends, but a position moves on.
    return np.where((series.time[0] <= time) & (time <= series.time[-1]), position, np.nan)
