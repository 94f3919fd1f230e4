"""Turns the text of one column's cells into numbers. Each reader remembers what it has seen."""

import math
import re
from collections.abc import Sequence
from itertools import filterfalse

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.tables.dates import Calendar

_MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "--", "–", "—", "\\n"}
_MISSING |= {"∞", "-∞", "nodata", "no data"}  # of OBD adapters and apps
_PADDING = " \t\n'\"\xa0\u202f\u200b\ufeff\x1a"
# Digits in threes, then a different mark before the decimals, such as 10,995.1 or 10 995,1.
# A whole number needs two such marks, since 1,234 may be either.
_GROUPED = re.compile(
    r"[-+]?\d{1,3}([,.' \xa0\u202f])\d{3}(?:(?:\1\d{3})*(?!\1)[.,]\d+|(?:\1\d{3})+)"
)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says that it has no value."""
    return cell.strip(_PADDING).lower() in _MISSING


def is_numeric(cell: str) -> bool:
    """Whether the cell begins as a number or a time does."""
    return bool(re.match(r"[-+−]?[.,]?\d", cell.strip(_PADDING)))


def is_number(cell: str) -> bool:
    """Whether the cell is a number or a time, and not a title such as '0-100kph Time'."""
    return is_numeric(cell) and not re.search(r"[^\W\d_]{2}", cell)


class CellError(Exception):
    """Its text completes the sentence '<the cell> …'."""

    row = 0


class Numbers:
    """Numbers with a decimal point or a decimal comma, but not both in one column."""

    def __init__(self) -> None:
        self._decimal_mark = ""

    def read(self, cells: Sequence[str]) -> Array:
        """The cells' values, with NaN for an empty one."""
        text = "".join(cells)
        if self._decimal_mark != "," and "_" not in text:
            try:
                filled = cells if all(cells) else [cell or "nan" for cell in cells]
                values = np.fromiter(map(float, filled), np.float64, len(cells))
            except ValueError:
                pass
            else:
                self._decimal_mark = "." if "." in text else self._decimal_mark
                return values
        return self._read_one_by_one(cells)

    def _read_one_by_one(self, cells: Sequence[str]) -> Array:
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            cell = cell.strip(_PADDING)
            try:
                values[row] = math.nan if cell.lower() in _MISSING else self._value(cell)
            except CellError as error:
                error.row = row
                raise
        return values

    def _value(self, cell: str) -> float:
        if grouped := _GROUPED.fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        try:
            value = float(cell.replace(",", ".").replace("−", "-").replace("_", "?"))
        except ValueError:
            raise CellError("is not a number") from None
        mark = "," if "," in cell else "." if "." in cell else self._decimal_mark
        if self._decimal_mark not in ("", mark):
            raise CellError(f"has a '{mark}', but the decimal mark above is '{self._decimal_mark}'")
        self._decimal_mark = mark
        return value


class Counts(Numbers):
    """Whole numbers, in which a comma can only stand between thousands."""

    def _value(self, cell: str) -> float:
        return super()._value(re.sub(r",(?=\d{3}\b)", "", cell))


class Times(Numbers):
    """Numbers, dates with a time, or times of day."""

    def __init__(self) -> None:
        super().__init__()
        self.saw_a_clock = False
        self._calendar = Calendar()

    def _value(self, cell: str) -> float:
        if ":" not in cell:
            return super()._value(cell)
        self.saw_a_clock = True
        try:
            return self._calendar.seconds(cell)
        except (ValueError, OverflowError):
            raise CellError("is neither seconds nor a time like 2024-05-31T14:00:00.1") from None


class Labels(Numbers):
    """Names, numbered from 0 in the order in which they first appear."""

    def __init__(self) -> None:
        self.codes: dict[str, int] = {}
        self._code_of_cell: dict[str, float] = {}

    def read(self, cells: Sequence[str]) -> Array:
        """The number that stands for each cell's label."""
        known = self._code_of_cell
        new = list(filterfalse(known.__contains__, dict.fromkeys(cells)))
        known.update(zip(new, self._read_one_by_one(new).tolist(), strict=True))
        return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))

    def _value(self, cell: str) -> float:
        return self.codes.setdefault(cell, len(self.codes))
