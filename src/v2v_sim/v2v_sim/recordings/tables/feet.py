"""Notices a table that is all in feet. It agrees with itself, but its traffic is too large."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.kinematics import changes
from v2v_sim.recordings.tables.header import FOOT, Column
from v2v_sim.recordings.tables.speed_unit import MAX_UNMARKED_SPEED
from v2v_sim.recordings.tables.table import Table

# Beyond each of these, traffic in metres is unusual. Cars are 12 to 20 ft long.
_LONGEST_CAR, _LONGEST_TRUCK = 10.0, 26.0  # m
_FASTEST, _FASTEST_TRUCK = 42.0, 33.0  # m/s
_BRISKEST = 3.2  # m/s², kept up for _WINDOW
_MOST_POWER = 60.0  # W/kg, likewise
_WINDOW = 2.0  # s
_CREEPING = 6.0  # m/s
_WIDEST_STANDING, _WIDEST_TIME_GAP = 10.0, 2.5  # m and s, of a creeping vehicle
_LEAST_SAMPLES = 30


def check_feet(
    table: Table,
    columns: Collection[Column],
    speeds: Sequence[Series],
    gaps: Sequence[tuple[Array, Array]],
    lengths: Array,
) -> list[str]:
    """Refuses on two signs of feet, and returns a note on one.

    `columns` are the speeds and distances in use. Each of `gaps` comes with its vehicle's speed.
    """
    unmarked = {c: "ft/s" if "speed" in c.quantity else "ft" for c in columns if not c.unit}
    speed_factors = {c.factor if c.unit else None for c in columns if "speed" in c.quantity}
    if speed_factors == {FOOT} and unmarked:
        signs = ["the speeds are in ft/s", "the distances name no unit"]
    elif len(unmarked) == len(columns):
        signs = list(_signs(speeds, gaps, lengths[lengths > 0]))
    else:
        return []
    if not signs:
        return []
    found, option = " and ".join(signs), table.option(unmarked)
    if "ft" not in unmarked.values():
        return [
            f"The speeds name no unit and are read as m/s, but {found}. If they are in feet a "
            f"second, add {option}, and likewise for km/h or mph."
        ]
    if len(signs) == 1:
        return [f"The table is read in metres, but {found}. If it is in feet, add {option}."]
    raise InputError(
        f"{table.header_place}: the table looks like feet, not metres, as {found}; add {option}, "
        "or the same with m/s and m if it is in metres"
    )


def _signs(
    speeds: Sequence[Series], gaps: Sequence[tuple[Array, Array]], lengths: Array
) -> Iterator[str]:
    length = np.median(lengths) if len(lengths) else 0.0
    if length > _LONGEST_CAR:
        yield f"a vehicle is {length:.3g} long"
    if length > _LONGEST_TRUCK:
        yield "no truck in metres is that long"
    fast = _high(np.concatenate([series.values for series in speeds]))
    if fast > (_FASTEST_TRUCK if length > _LONGEST_CAR else _FASTEST):
        yield f"speeds reach {fast:.0f}"
    if fast > MAX_UNMARKED_SPEED:
        yield f"{fast:.0f} m/s would be {3.6 * fast:.0f} km/h"
    rate, speed = np.hstack([changes(s.time, s.values.clip(0, 1e3), _WINDOW) for s in speeds])
    if _high(rate) > _BRISKEST or _high(rate * speed) > _MOST_POWER:
        yield "a vehicle gathers speed as few cars can"
    gap, speed = np.hstack([np.empty((2, 0)), *gaps])
    creeping = (speed < _CREEPING) & (np.abs(gap) < 1e3) & (speed >= 0)
    excess = gap[creeping] - _WIDEST_TIME_GAP * speed[creeping]
    if len(excess) >= _LEAST_SAMPLES and np.percentile(excess, 10) > _WIDEST_STANDING:
        yield f"gaps stay near {np.median(gap[creeping]):.0f} in a queue"


def _high(values: Array) -> float:
    """A value that is reached, and not by a glitch alone."""
    values = values[np.abs(values) < 1e6]
    return float(np.percentile(values, 97)) if len(values) >= _LEAST_SAMPLES else 0.0
