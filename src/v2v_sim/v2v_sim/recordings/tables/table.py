"""Finds a table's header and delimiter, and reads chosen columns in bounded memory."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.tables.cells import CellError, Labels, Numbers, Times
from v2v_sim.recordings.tables.header import Column, parse_title
from v2v_sim.recordings.wording import quoted

_DELIMITERS = ",;\t| "
_MAX_PREAMBLE_LINES = 200
_MAX_LINE_CHARACTERS = 100_000
_CHUNK_CELLS = 100_000
_MIN_UNMARKED_PERIOD = 1e-4  # s
# A clock that counts from 1970 gives its unit away: (least value, unit, seconds in it).
_EPOCH_UNITS = [
    (1e17, "nanoseconds", 1e-9),
    (1e14, "microseconds", 1e-6),
    (1e11, "milliseconds", 1e-3),
]


class Table:
    """An open table whose header has been read."""

    def __init__(self, path: Path, text: TextIO) -> None:
        self.path = path
        self.notes: list[str] = []
        self.preamble = ""  # what stands above the header
        self._line_number = 0
        self._line_ended = True
        self._lines = self._read_lines(text)
        self._labels = Labels()
        self._delimiter, self._titles, self._columns = self._find_header()
        self.header_place = f"{path}, line {self._line_number}"

    @property
    def labels(self) -> list[str]:
        """The names that the numbers read from the id column stand for."""
        return list(self._labels.codes)

    def numbered(self, quantity: str) -> dict[int, Column]:
        """Columns such as speed1 and speed2, by their number."""
        numbers = {c.number for c in self._columns if c.quantity == quantity}
        found = {k: self.column(quantity, k) for k in numbers if k is not None}
        return {k: column for k, column in sorted(found.items()) if column}

    def column(self, quantity: str, number: int | None = None) -> Column | None:
        """The column of a quantity and vehicle, if any. Two such raise InputError."""
        found = [c for c in self._columns if (c.quantity, c.number) == (quantity, number)]
        # Beside a column called 'time', one called 'timestamp' is just an extra.
        found = [c for c in found if re.match(rf"\W*{quantity}(?!st)", c.title, re.I)] or found
        if len(found) > 1:
            first, second = (quoted(column.title) for column in found[:2])
            raise InputError(f"{self.header_place}: columns {first} and {second} mean the same")
        return found[0] if found else None

    def read(self, columns: Sequence[Column]) -> tuple[NDArray[np.int64], Array, list[Array]]:
        """Each row's line and time, and the columns in SI units with NaN for an empty cell."""
        clock = self.column("time")
        assert clock
        columns = [clock, *columns]
        factors = [self._factor(column) for column in columns]
        self._note_lookalikes(columns)
        readers = [
            Times(),
            *(self._labels if c.quantity == "id" else Numbers() for c in columns[1:]),
        ]
        pick = itemgetter(*(column.index for column in columns))
        rows = ((line, *pick(cells)) for line, cells in self._rows())
        line_parts: list[NDArray[np.int64]] = []
        parts: list[list[Array]] = [[] for _ in columns]
        count = 0
        while chunk := list(islice(rows, _CHUNK_CELLS // len(columns))):
            count += len(chunk) * sum(column.quantity == "speed" for column in columns)
            limits.check_samples(count, self.path)
            lines, *texts = zip(*chunk, strict=True)
            line_parts.append(np.array(lines))
            for column, reader, cells, part in zip(columns, readers, texts, parts, strict=True):
                try:
                    part.append(reader.read(cells))
                except CellError as error:
                    raise InputError(
                        f"{self.path}, line {lines[error.row]}: {quoted(cells[error.row])} "
                        f"in column {quoted(column.title)} {error}"
                    ) from None
        if not line_parts:
            raise InputError(f"{self.header_place}: there are no rows below the header")
        with np.errstate(over="ignore"):
            time, *values = (np.concatenate(parts.pop(0)) * factor for factor in factors)
        return np.concatenate(line_parts), time if clock.unit else self._in_seconds(time), values

    def _read_lines(self, text: TextIO) -> Iterator[str]:
        while line := text.readline(_MAX_LINE_CHARACTERS):
            self._line_number += 1
            self._line_ended = line.endswith("\n")
            if "\0" in line or len(line) == _MAX_LINE_CHARACTERS:
                raise InputError(
                    f"{self.path}, line {self._line_number}: this is not a line of a table; "
                    "the file is damaged, or no recording"
                )
            yield line

    def _find_header(self) -> tuple[str, list[str], list[Column]]:
        for line in islice(self._lines, _MAX_PREAMBLE_LINES):
            splits = []
            for delimiter in _DELIMITERS:
                text = line.strip() if delimiter == " " else line
                titles = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
                columns = list(filter(None, map(parse_title, range(len(titles)), titles)))
                if _is_header(titles, columns, delimiter):
                    splits.append((delimiter, titles, columns))
            if splits:
                return max(splits, key=lambda split: len(split[2]))
            self.preamble += line
        raise InputError(
            f"{self.path}: not a recording; a table needs a header such as "
            f"'time,speed1,speed2,gap2' or 'time,id,speed' in its first {_MAX_PREAMBLE_LINES} lines"
        )

    def _records(self) -> Iterator[list[str]]:
        """The cells of each line, or of several if a quoted remark runs over them."""
        lines = self._lines
        if self._delimiter == " ":
            lines = (line.strip() + "\n" for line in lines)
        first_line = self._line_number + 1
        try:
            for cells in csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True):
                if self._line_number > first_line and any(map(self._holds_a_row, cells)):
                    raise csv.Error
                first_line = self._line_number + 1
                yield cells
        except csv.Error:
            raise InputError(
                f"{self.path}, line {first_line}: a quotation mark is never closed"
            ) from None

    def _holds_a_row(self, cell: str) -> bool:
        return bool(re.search(rf"\n.*\d{re.escape(self._delimiter)} *\d", cell))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that hold something, each as wide as the header."""
        width = previous_width = len(self._titles)
        short_line = 0
        for cells in self._records():
            is_blank = not "".join(cells).strip(" \t\xa0\x1a")
            if is_blank or cells == self._titles or cells[0][:2] in ("#", "# ", "##"):
                continue
            if len(cells) > width and "".join(cells[width:]).strip():
                hint = "; decimal commas need semicolons between cells" * (self._delimiter == ",")
                raise InputError(
                    f"{self.path}, line {self._line_number}: {len(cells)} cells, "
                    f"but the header has {width}{hint}"
                )
            if len(cells) < min(previous_width, width) and not self._line_ended:
                self.notes.append(f"Line {self._line_number} is cut short and left out.")
                break
            previous_width = len(cells)
            if len(cells) < width:
                if "".join(self._titles[len(cells) :]).strip():
                    short_line = short_line or self._line_number
                cells += [""] * (width - len(cells))
            yield self._line_number, cells
        if short_line:
            self.notes.append(
                f"Some rows, first on line {short_line}, are shorter than the header. "
                "Their last cells count as empty."
            )

    def _factor(self, column: Column) -> float:
        if column.factor is None:
            raise InputError(
                f"{self.header_place}: column {quoted(column.title)} has an unknown unit; "
                f"known: {column.known_units or 'none'}"
            )
        return column.factor

    def _note_lookalikes(self, used: Sequence[Column]) -> None:
        indices = {column.index for column in used}
        ignored = [
            quoted(title.strip())
            for index, title in enumerate(self._titles)
            if index not in indices and re.match(r"\W*(speed|gap|ivs)", title, re.IGNORECASE)
        ]
        if ignored:
            self.notes.append(f"Columns not used: {', '.join(ignored[:8])}.")

    def _in_seconds(self, time: Array) -> Array:
        """For a clock that names no unit."""
        clock = np.unique(time[np.abs(time) < 1e12])
        if len(clock) > 1 and clock[-1] - clock[0] < _MIN_UNMARKED_PERIOD * (len(clock) - 1):
            raise InputError(
                f"{self.header_place}: the times look like a spreadsheet's days, not seconds; "
                "name the column 'time [d]' or 'time [s]'"
            )
        for least, unit, factor in _EPOCH_UNITS:
            if ((least <= time) & (time < 100 * least)).all():
                self.notes.append(f"Times are read as {unit} since 1970.")
                return (time - time[0]) * factor
        return time


def _is_header(titles: list[str], columns: list[Column], delimiter: str) -> bool:
    has_time = any(column.quantity == "time" and column.number is None for column in columns)
    has_speed = any(column.quantity == "speed" for column in columns)
    # Split at its spaces, a title such as 'Speed over time' would pass for a header too.
    return has_time and has_speed and (delimiter != " " or len(columns) == len(titles))
