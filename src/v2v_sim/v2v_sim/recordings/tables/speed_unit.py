"""Refuses speeds that carry no unit and do not look like metres a second."""

import re
from collections.abc import Collection

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import quoted

MAX_UNMARKED_SPEED = 50.0  # m/s, or 180 km/h
_GARBAGE = 1000.0  # no unit explains such a speed
_SUSPECTS = {"km/h": 3.6, "mph": 1 / 0.44704}
_MIN_SAMPLES, _MIN_CORRELATION, _RATIO_TOLERANCE = 20, 0.9, 0.15


def _advice(column: Column, unit: str) -> str:
    marked, si = quoted(f"{column.title} [{unit}]"), quoted(f"{column.title} [m/s]")
    return f"name the unit in the header, as in {marked} or {si}, or with --columns"


def check_marking(table: Table, columns: Collection[Column]) -> None:
    """Catches a unit that is named once, in the title or in one column, but meant for all."""
    unmarked = [column for column in columns if not column.unit]
    converted = [column for column in columns if column.factor not in (1.0, None)]
    if unmarked and converted:
        raise InputError(
            f"{table.header_place}: {quoted(converted[0].title)} has a unit but "
            f"{quoted(unmarked[0].title)} has none; {_advice(unmarked[0], converted[0].unit)}"
        )
    if unmarked and (unit := re.search(r"\b(km/?h|kph|mph)\b", table.preamble, re.IGNORECASE)):
        note = f"The title mentions {unit[0]}, but the columns name no unit and are read as m/s."
        table.notes += [note] * (note not in table.notes)


def check_magnitude(table: Table, column: Column, speed: Series) -> None:
    """Catches road speeds in km/h or mph."""
    if column.unit:
        return
    for row in np.flatnonzero((speed.values > MAX_UNMARKED_SPEED) & (speed.values < _GARBAGE))[:1]:
        raise InputError(
            f"{speed.where(table.path, row)}: a speed of {speed.values[row]:g} looks like km/h "
            f"or mph, not m/s; {_advice(column, 'km/h')}"
        )


def check_change(table: Table, column: Column, speed: Array, distance: Series) -> None:
    """Catches town speeds too, by a distance that ought to change at `speed`."""
    if column.unit:
        return
    with np.errstate(all="ignore"):
        observed = np.diff(distance.values) / np.diff(distance.time)
        claimed = (speed[1:] + speed[:-1]) / 2
        known = np.isfinite(observed) & np.isfinite(claimed)
        observed, claimed = observed[known], claimed[known]
        product = abs(observed @ claimed)
        correlation = product / np.sqrt((observed @ observed) * (claimed @ claimed))
        ratio = claimed @ claimed / product
    if len(observed) < _MIN_SAMPLES or not correlation > _MIN_CORRELATION:
        return
    for unit, expected in _SUSPECTS.items():
        if abs(ratio / expected - 1) < _RATIO_TOLERANCE:
            raise InputError(
                f"{table.header_place}: speeds look like {unit}, being {ratio:.1f} times what "
                f"the distances show; {_advice(column, unit)}"
            )
