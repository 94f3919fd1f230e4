"""Tables with one row a time stamp and columns for each vehicle."""

from dataclasses import replace

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Channel, Series, check_times
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.speed_unit import check_change, check_magnitude, check_marking
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.trajectories import DEFAULT_LENGTH, LENGTH_NOTE

Rows = np.ndarray | slice


class WideTable:
    """The cells of a wide table, which may hold several trajectories one below the other."""

    def __init__(self, table: Table, gap_columns: dict[int, Column]) -> None:
        self._table = table
        self._speed_columns = table.numbered("speed")
        if not self._speed_columns and (lone := table.column("speed")):
            self._speed_columns = {1: lone}
        _check_numbers(table, self._speed_columns, gap_columns)
        columns = {("speed", k): column for k, column in self._speed_columns.items()}
        columns |= {("gap", k): column for k, column in gap_columns.items()}
        # A column that merely has such a title may be anything, such as a GPS coordinate.
        for quantity in ("position", "length"):
            if table.has_named(quantity):
                columns |= {(quantity, k): c for k, c in table.numbered(quantity).items()}
        if trajectory := table.column("trajectory"):
            columns["trajectory", 0] = trajectory
        self._lines, self.time, values = table.read(list(columns.values()))
        self._values = dict(zip(columns, values, strict=True))
        self.trajectory = self._values.pop(("trajectory", 0), None)  # each row's, as a number

    def channels(self, rows: Rows = slice(None)) -> tuple[Channel, Channel, list[str]]:
        """Each vehicle's speed and gap in these rows, and notes on them."""
        table, notes = self._table, []
        lines, time = self._lines[rows], self.time[rows]
        values = {key: cells[rows] for key, cells in self._values.items()}
        repeated = np.r_[False, time[1:] == time[:-1]]
        for cells in values.values():
            repeated[1:] &= (cells[1:] == cells[:-1]) | (np.isnan(cells[1:]) & np.isnan(cells[:-1]))
        if repeated.any():
            notes.append(f"Repeated rows are left out, first on line {lines[repeated][0]}.")
        blank = np.logical_and.reduce([np.isnan(cells) for cells in (time, *values.values())])
        if not (keep := ~(repeated | blank)).all():
            lines, time = lines[keep], time[keep]
            values = {key: cells[keep] for key, cells in values.items()}
        clock = Series(time, time, lines)
        check_times(table.path, clock)

        def channel(wanted: str) -> dict[int, Series]:
            found = ((k, cells) for (quantity, k), cells in values.items() if quantity == wanted)
            return {k: replace(clock, values=cells) for k, cells in found}

        speed, position = channel("speed"), channel("position")
        gap = channel("gap")
        for k in sorted(position.keys() - gap.keys()):
            if k - 1 in position:
                length = values.get(("length", k - 1), DEFAULT_LENGTH)
                gap[k] = replace(clock, values=_spacing(position[k - 1], position[k]) - length)
                notes += [LENGTH_NOTE] * (length is DEFAULT_LENGTH and LENGTH_NOTE not in notes)
        self._check_units(speed, gap, position)
        return speed, gap, notes

    def _check_units(self, speed: Channel, gap: Channel, position: Channel) -> None:
        check_marking(self._table, self._speed_columns.values())
        for vehicle, column in self._speed_columns.items():
            check_magnitude(self._table, column, speed[vehicle])
        for vehicle, column in self._speed_columns.items():
            if vehicle in position:
                check_change(self._table, column, speed[vehicle].values, position[vehicle])
            if vehicle in gap and vehicle - 1 in speed:
                with np.errstate(all="ignore"):
                    closing = speed[vehicle - 1].values - speed[vehicle].values
                check_change(self._table, column, closing, gap[vehicle])


def read_wide(table: Table, gap_columns: dict[int, Column]) -> tuple[Channel, Channel]:
    """Each vehicle's speed and gap."""
    speed, gap, notes = WideTable(table, gap_columns).channels()
    table.notes += notes
    return speed, gap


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


def _spacing(ahead: Series, behind: Series) -> Array:
    """From front to front, also where positions count down along the road."""
    with np.errstate(all="ignore"):
        counts_down = np.nansum(np.diff(ahead.values)) < 0
        return behind.values - ahead.values if counts_down else ahead.values - behind.values
