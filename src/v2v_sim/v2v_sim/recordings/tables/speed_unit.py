"""Refuses speeds that carry no unit and do not look like metres a second."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.kinematics import agreement, is_near
from v2v_sim.recordings.tables.header import FOOT, Column
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import quoted

MAX_UNMARKED_SPEED = 50.0  # m/s, or 180 km/h
_GARBAGE = 1000.0  # no unit explains such a speed
_SPEEDS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "ft/s": FOOT}
# The units of a speed and a distance that go together in a file.
_SYSTEMS = [("km/h", "m"), ("mph", "m"), ("ft/s", "m"), ("mph", "ft"), ("m/s", "ft")]


def _advice(table: Table, unit: str, columns: Iterable[Column]) -> str:
    return f"name the unit, as with {table.option({c: unit for c in columns if not c.unit})}"


def check_marking(table: Table, columns: Collection[Column]) -> None:
    """Catches a unit that is named once, in the title or in one column, but meant for all."""
    unmarked = [column for column in columns if not column.unit]
    converted = [column for column in columns if column.factor not in (1.0, None)]
    if unmarked and converted:
        raise InputError(
            f"{table.header_place}: {quoted(converted[0].title)} has a unit but "
            f"{quoted(unmarked[0].title)} has none; {_advice(table, converted[0].unit, unmarked)}"
        )
    if unmarked and (unit := re.search(r"\b(km/?h|kph|mph)\b", table.preamble, re.IGNORECASE)):
        note = f"The title mentions {unit[0]}, but the columns name no unit and are read as m/s."
        table.notes += [note] * (note not in table.notes)


def check_magnitude(
    table: Table, column: Column, speed: Series, alike: Collection[Column] = ()
) -> None:
    """Catches road speeds in another unit. The advice covers the columns that are `alike`."""
    if column.unit:
        return
    for row in np.flatnonzero((speed.values > MAX_UNMARKED_SPEED) & (speed.values < _GARBAGE))[:1]:
        raise InputError(
            f"{speed.where(table.path, row)}: a speed of {speed.values[row]:g} looks like km/h, "
            f"mph or feet a second (ft/s), not m/s; {_advice(table, 'km/h', alike or [column])}"
        )


def check_acceleration(table: Table, column: Column, speed: Series, acceleration: Array) -> None:
    """Catches town speeds by the acceleration that was logged with them."""
    ratio = 1.0 if column.unit else agreement(speed.time, acceleration, speed.values)
    if any(is_near(ratio, 1 / _SPEEDS[unit]) for unit in ("km/h", "mph")):
        raise InputError(
            f"{table.header_place}: the speeds change {abs(ratio):.1f} times as fast as the "
            f"accelerations say, so they look like km/h or mph; {_advice(table, 'km/h', [column])}"
        )


def check_change(
    table: Table,
    column: Column,
    speed: Array,
    distance: Series,
    alike: Collection[Column] = (),
    distances: Collection[Column] = (),
) -> float:
    """Catches any unit that is missing, by a distance that ought to change at `speed`.

    `distances` are the columns that it comes from. Returns their agreement() with the speed.
    """
    ratio = agreement(distance.time, speed, distance.values)
    unmarked = [each for each in distances if not each.unit]
    expected = {}
    for speed_unit, length_unit in _SYSTEMS:
        is_open = speed_unit == "m/s" or not column.unit
        # ft/s beside metres is rare, and too near km/h to be told from it by a noisy gap.
        is_likely = speed_unit != "ft/s" or not unmarked
        if is_open and is_likely and (length_unit == "m" or unmarked):
            length = FOOT if length_unit == "ft" else 1.0
            expected[speed_unit, length_unit] = _SPEEDS[speed_unit] / length

    def fits(value: float) -> bool:
        # The nearer to 1, the more easily a sensor's error explains it.
        tolerance = min(0.15, 0.2 * np.log(value) ** 2)
        return is_near(ratio, value, tolerance) and bool(
            agreement(distance.time, speed, distance.values, tolerance)
        )

    fitting = [units for units, value in expected.items() if fits(value)]
    if not fitting:
        return ratio
    speed_unit, length_unit = min(fitting, key=lambda units: abs(abs(ratio) - expected[units]))
    units = {each: speed_unit for each in alike or [column] if not each.unit}
    cause = (
        f"speeds look like {speed_unit}, being {1 / abs(ratio):.1f} times what the distances show"
    )
    if length_unit == "ft":
        units |= dict.fromkeys(unmarked, "ft")
        cause = (
            f"distances look like feet, changing {abs(ratio):.1f} times as fast as the speeds say"
        )
    raise InputError(
        f"{table.header_place}: {cause}; name the units, as with {table.option(units)}"
    )
