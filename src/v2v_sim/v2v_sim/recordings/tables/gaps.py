"""Finds a vehicle's gap in whichever columns say where it and the one ahead are."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.kinematics import agreement, is_near
from v2v_sim.recordings.tables.header import Column, plain
from v2v_sim.recordings.tables.speed_unit import check_change
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.trajectories import DEFAULT_LENGTH, LENGTH_NOTE
from v2v_sim.recordings.wording import quoted

_EITHER = re.compile("spacing|headway")  # else a radar's distance is a gap
_SAME_DISTANCE = 0.5  # m by which two ways to one distance may differ


class Gap(NamedTuple):
    """A gap from bumper to bumper, and how it was found."""

    values: Array
    columns: list[Column]
    notes: list[str]
    agreement: float = np.nan  # with the speeds


class GapFinder:
    """Looks among the filled columns of some rows, which `cells` lists the best first."""

    def __init__(self, table: Table, time: Array, cells: Mapping[Column, Array]) -> None:
        self._table, self._time = table, time
        self._cells = {c: values for c, values in cells.items() if not np.isnan(values).all()}

    def find(self, number: int | None, speeds: list[Column], closing: Array) -> Gap | None:
        """Of vehicle `number`, or of a lone one. It ought to change at the speed `closing`."""
        with np.errstate(all="ignore"):
            found = [*self._measured(number), *self._from_positions(number, speeds)]
        given = self._table.naming
        for gap in sorted(found, key=lambda g: (g.columns[0].name not in given, _is_hint(g))):
            distance = Series(self._time, gap.values)
            ratio = check_change(self._table, speeds[0], closing, distance, speeds, gap.columns)
            is_borne_out = is_near(ratio, 1) or (np.isnan(ratio) and not np.isnan(closing).all())
            if is_borne_out or not _is_hint(gap):
                return gap._replace(agreement=ratio)
        return None

    def _first(self, quantity: str, number: int | None) -> Column | None:
        return next((c for c in self._cells if (c.quantity, c.number) == (quantity, number)), None)

    def _measured(self, number: int | None) -> Iterator[Gap]:
        for column, values in self._cells.items():
            if column.number != number or column.quantity not in ("gap", "headway"):
                continue
            headway = replace(column, quantity="headway")
            # A 'spacing' may be either, and only positions and a length can tell.
            is_given = column.name in self._table.naming or column.quantity in self._table.naming
            title = plain(column.title)
            is_sure = is_given or "gap" in title or not (number or _EITHER.search(title))
            if column == headway:
                yield self._less_length(values, [column])
            elif is_sure or title.startswith("ivs") or self._is_apart_by(column, lengths=1):
                yield Gap(values, [column], [])
            elif self._is_apart_by(column, lengths=0):
                yield self._less_length(values, [headway])
            else:
                note = (
                    f"{quoted(column.title)} is taken as the gap from bumper to bumper. "
                    f"If it is from front to front, add {self._table.option({headway: ''})}."
                )
                yield Gap(values, [column], [note])

    def _is_apart_by(self, column: Column, lengths: int) -> bool:
        """Whether the two positions differ by this column and so many of the leader's lengths."""
        k = column.number or 0
        ahead, own = self._first("position", k - 1), self._first("position", k)
        if not (ahead and own and (length := self._first("length", k - 1))):
            return False
        rest = np.abs(self._cells[ahead] - self._cells[own]) - self._cells[column]
        return bool(np.mean(np.abs(rest - lengths * self._cells[length]) < _SAME_DISTANCE) > 0.5)

    def _from_positions(self, number: int | None, speeds: list[Column]) -> Iterator[Gap]:
        ahead, own = (self._first("position", k) for k in ((number or 0) - 1, number))
        if not (number and ahead and own):
            return
        place, other = self._points(own), self._points(ahead)
        if len(place) != len(other):
            return
        is_planar = len(place) > 1
        steps = np.linalg.norm(np.diff(other), axis=0) if is_planar else np.diff(other[0])
        way = np.r_[0.0, np.nan_to_num(steps).cumsum()] + 0 * other[0]
        if is_planar:
            spacing = np.linalg.norm(other - place, axis=0)
        else:  # mileposts count down on one side of the road
            spacing = (other[0] - place[0]) * (-1 if np.nansum(steps) < 0 else 1)
        gap = self._less_length(spacing, [own, ahead])
        if is_planar:
            gap.columns.extend(
                filter(None, (self._first("lateral", c.number) for c in (own, ahead)))
            )
        speed = next((c for c in speeds if c.number == number - 1 and c in self._cells), None)
        if speed and self._is_needed(gap):
            moved = Series(self._time, way)
            check_change(self._table, speed, self._cells[speed], moved, speeds, gap.columns)
        ratio = agreement(self._time, self._cells[speed], way) if speed else np.nan
        # A column that merely has such a title may be anything, such as a GPS coordinate.
        if not own.guessed or np.isnan(ratio) or is_near(ratio, 1):
            yield gap._replace(columns=[replace(c, guessed=False) for c in gap.columns])

    def _is_needed(self, gap: Gap) -> bool:
        own = gap.columns[0]
        others = (self._first(quantity, own.number) for quantity in ("gap", "headway"))
        return not own.guessed or not any(column and not column.guessed for column in others)

    def _points(self, x: Column) -> Array:
        """A row of x, and below it one of y if the table has one with a like title."""
        y = self._first("lateral", x.number)
        is_like = y and plain(x.title).replace("x", "y") == plain(y.title).replace("x", "y")
        if not y or not (is_like or y.name in self._table.naming):
            return self._cells[x][None]
        return np.array([self._cells[x], self._cells[y]])

    def _less_length(self, spacing: Array, columns: list[Column]) -> Gap:
        length = self._first("length", columns[0].number and columns[0].number - 1)
        if not length:
            return Gap(spacing - DEFAULT_LENGTH, columns, [LENGTH_NOTE])
        values = self._cells[length]
        values = np.where(np.isnan(values), np.nanmedian(values), values)
        return Gap(spacing - values, [*columns, length], [])


def _is_hint(gap: Gap) -> bool:
    return gap.columns[0].guessed
