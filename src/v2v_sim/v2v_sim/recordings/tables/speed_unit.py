"""Refuses speeds that carry no unit and do not look like metres a second."""

import numpy as np

from v2v_sim.errors import InputError
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.recording import Array
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import quoted

MAX_UNMARKED_SPEED = 50.0  # m/s, or 180 km/h
_SUSPECTS = {"km/h": 3.6, "mph": 1 / 0.44704}
_MIN_SAMPLES, _MIN_CORRELATION, _RATIO_TOLERANCE = 20, 0.9, 0.15


def _advice(column: Column, unit: str) -> str:
    marked, si = quoted(f"{column.title} [{unit}]"), quoted(f"{column.title} [m/s]")
    return f"name the unit in the header, as in {marked} or {si}"


def check_magnitude(table: Table, column: Column, speed: Series) -> None:
    """Catches road speeds in km/h or mph."""
    if column.unit:
        return
    for row in np.flatnonzero(speed.values > MAX_UNMARKED_SPEED)[:1]:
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
        product = observed @ claimed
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
