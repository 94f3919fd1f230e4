"""Tables with one row a time stamp and columns for each vehicle."""

from dataclasses import replace

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Channel, Series, check_times
from v2v_sim.recordings.tables.dates import DAY
from v2v_sim.recordings.tables.feet import check_feet
from v2v_sim.recordings.tables.gaps import GapFinder
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.speed_unit import check_magnitude, check_marking
from v2v_sim.recordings.tables.table import Table

Rows = np.ndarray | slice
Cells = dict[Column, Array]


class WideTable:
    """The cells of a wide table, which may hold several trajectories one below the other."""

    def __init__(self, table: Table, gap_columns: dict[int, Column]) -> None:
        self._table = table
        self._speed_columns = table.numbered("speed")
        if not self._speed_columns and (lone := table.column("speed")):
            self._speed_columns = {1: lone}
        _check_numbers(table, self._speed_columns, gap_columns)
        columns = [*self._speed_columns.values()]
        columns += [replace(c, quantity="gap", number=k) for k, c in gap_columns.items()]
        columns += [
            column if column.named else replace(column, guessed=True)
            for column in table.all_of("gap", "headway", "position", "lateral", "length")
            if column.number and column not in gap_columns.values()
        ]
        self._label_column = table.column("trajectory")
        self._lines, self.time, values = table.read([*columns, *filter(None, [self._label_column])])
        self.trajectory = values.pop() if self._label_column else None  # each row's, as a number
        self._cells = dict(zip(columns, values, strict=True))

    def channels(self, rows: Rows = slice(None)) -> tuple[Channel, Channel, list[str]]:
        """Each vehicle's speed and gap in these rows, and notes on them."""
        table, speed_columns = self._table, list(self._speed_columns.values())
        clock = Series(self.time[rows], self.time[rows], self._lines[rows])
        clock, cells, notes = tidied(clock, {c: v[rows] for c, v in self._cells.items()})
        check_times(table.path, clock)
        check_marking(table, speed_columns)
        speed = {k: replace(clock, values=cells[c]) for k, c in self._speed_columns.items()}

        finder, unknown = GapFinder(table, clock.time, cells), np.full(len(clock.time), np.nan)
        gap, used = {}, list(speed_columns)
        for k in sorted({column.number for column in cells if column.number}):
            with np.errstate(all="ignore"):
                both = k in speed and k - 1 in speed
                closing = speed[k - 1].values - speed[k].values if both else unknown
            if found := finder.find(k, speed_columns, closing):
                gap[k] = replace(clock, values=found.values)
                used += found.columns
                notes += [note for note in found.notes if note not in notes]

        lengths = [unknown, *(v for c, v in cells.items() if c.quantity == "length" and not c.unit)]
        followed = [(gap[k].values, speed[k].values) for k in gap if k in speed]
        doubts = check_feet(table, used, list(speed.values()), followed, np.concatenate(lengths))
        for k, column in self._speed_columns.items():
            check_magnitude(table, column, speed[k], speed_columns)
        unused = table.unused([*used, *filter(None, [self._label_column])])
        if unused and not gap and len(speed) > 1:
            unused[0] += " If one holds a gap, name it as in --columns gap2=COLUMN."
        return speed, gap, [*notes, *doubts, *unused]


def read_wide(table: Table, gap_columns: dict[int, Column]) -> tuple[Channel, Channel]:
    """Each vehicle's speed and gap."""
    speed, gap, notes = WideTable(table, gap_columns).channels()
    table.notes += notes
    return speed, gap


def tidied(clock: Series, cells: Cells) -> tuple[Series, Cells, list[str]]:
    """Without empty and repeated rows, and with a time of day carried on past midnight."""
    assert clock.lines is not None
    time = clock.time
    sure = [values for c, values in cells.items() if not c.guessed or c.quantity == "speed"]
    repeated = np.r_[False, time[1:] == time[:-1]]
    for values in sure:
        repeated[1:] &= (values[1:] == values[:-1]) | (np.isnan(values[1:]) & np.isnan(values[:-1]))
    notes = [f"Repeated rows are left out, first on line {n}." for n in clock.lines[repeated][:1]]
    keep = ~(repeated | np.logical_and.reduce([np.isnan(values) for values in (time, *sure)]))
    if not keep.all():
        time, cells = time[keep], {column: values[keep] for column, values in cells.items()}
    midnight = (time[:-1] > 23 / 24 * DAY) & (time[:-1] <= DAY) & (np.abs(time[1:]) < DAY / 24)
    if midnight.any():
        time = time + DAY * np.r_[0, midnight.cumsum()]
    return Series(time, time, clock.lines[keep]), cells, notes


def _check_numbers(table: Table, speeds: dict[int, Column], gaps: dict[int, Column]) -> None:
    limits.check_vehicles(max([*speeds, *gaps]), table.header_place)
    for column in (speeds.get(0), gaps.get(0)):
        if column:
            raise InputError(
                f"{table.header_place}: column '{column.title}': vehicles count from 1, in front"
            )
    if 1 in gaps and max(gaps) < max(speeds):
        raise InputError(
            f"{table.header_place}: gapK is from vehicle K to the one ahead of it, "
            "so the first gap column is gap2, not gap1"
        )
