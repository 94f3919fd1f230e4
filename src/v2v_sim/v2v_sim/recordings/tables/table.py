"""Reads chosen columns of a table in bounded memory."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import chain, islice
from math import isnan, nan
from operator import itemgetter
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import MAX_PERIOD, too_far_apart
from v2v_sim.recordings.tables.advice import title_list
from v2v_sim.recordings.tables.cells import CellError, Counts, Labels, Numbers, Times, is_numeric
from v2v_sim.recordings.tables.header import LABELS, Column
from v2v_sim.recordings.tables.heading import find_heading
from v2v_sim.recordings.tables.lines import Lines, spaced
from v2v_sim.recordings.tables.naming import Naming, option
from v2v_sim.recordings.wording import quoted

_CHUNK_CELLS = 10_000  # few enough to stay in the processor's cache
_MIN_UNMARKED_PERIOD = 1e-4  # s
# A clock that counts from 1970 gives its unit away: (least value, unit, seconds in it).
_EPOCH_UNITS = [
    (1e17, "nanoseconds", 1e-9),
    (1e14, "microseconds", 1e-6),
    (1e11, "milliseconds", 1e-3),
]
_NO_TIME = re.compile(r"\n(?! *-?\d)")  # as in an empty row, or a repeated header
_Chunk = tuple[Sequence[int], Sequence[Sequence[str]]]  # some rows' lines, and each column's cells


class Table:
    """An open table whose header has been read. `progress` gives the share of the file read."""

    def __init__(
        self,
        path: Path,
        text: TextIO,
        naming: Naming | None = None,
        progress: Callable[[], float] = lambda: 1.0,
    ) -> None:
        self.path = path
        self.notes: list[str] = []
        self.naming = naming or {}
        self._progress = progress
        self._clock = Times()
        self._lines = Lines(path, text)
        self._labels: dict[str, Labels] = defaultdict(Labels)
        heading = find_heading(path, self._lines, self.naming)
        self._delimiter, self._titles = heading.delimiter, heading.titles
        self._columns = heading.columns
        self.layout = heading.layout  # the published layout's name, if it has one
        self.preamble = heading.preamble  # what stands above the header
        self.header_place = f"{path}, line {heading.line}"

    @property
    def labels(self) -> list[str]:
        """The names that the numbers read from the id column stand for."""
        return self.labels_of("id")

    def labels_of(self, quantity: str) -> list[str]:
        """The names that the numbers read from a column of names stand for."""
        return list(self._labels[quantity].codes)

    @property
    def has_dates(self) -> bool:
        """Whether the times that were read are dates or times of day."""
        return self._clock.saw_a_clock

    def all_of(self, *quantities: str) -> list[Column]:
        """Every column of these quantities, the preferred ones first."""
        found = (column for column in self._columns if column.quantity in quantities)
        return sorted(found, key=lambda column: (column.guessed, column.rank))

    def numbered(self, quantity: str) -> dict[int, Column]:
        """Columns such as speed1 and speed2, by their number."""
        numbers = {c.number for c in self.all_of(quantity) if not c.guessed}
        found = {k: self.column(quantity, k) for k in numbers if k is not None}
        return {k: column for k, column in sorted(found.items()) if column}

    def column(self, quantity: str, number: int | None = None) -> Column | None:
        """The column of a quantity and vehicle, if any. Two such raise InputError."""
        found = [c for c in self.all_of(quantity) if c.number == number and not c.guessed]
        found = [c for c in found if c.rank == found[0].rank]
        # Beside a column called 'time', one called 'timestamp' is just an extra.
        found = [c for c in found if re.match(rf"\W*{quantity}(?!st)", c.title, re.I)] or found
        # The same goes for 'lane' and 'lane_index', which tell the lanes apart equally well.
        if len(found) > 1 and quantity != "lane":
            first, second = (quoted(column.title) for column in found[:2])
            raise InputError(
                f"{self.header_place}: columns {first} and {second} mean the same; "
                f"choose one, as with {self.option({found[0]: ''})}"
            )
        return found[0] if found else None

    def option(self, units: Mapping[Column, str]) -> str:
        """The --columns that names these columns, with these units, beside what was given."""
        return option(self.naming, self._titles, units)

    def time_option(self, unit: str) -> str:
        """The --columns that gives the times this unit."""
        return self.option({self.all_of("time")[0]: unit})

    def unused(self, used: Collection[Column]) -> list[str]:
        """A note that names all other columns but the time, if there are any."""
        indices = {column.index for column in [self.column("time"), *used] if column}
        rest = title_list([title for k, title in enumerate(self._titles) if k not in indices])
        return [f"Columns not used: {rest}."] * bool(rest)

    def read(self, columns: Sequence[Column]) -> tuple[NDArray[np.int64], Array, list[Array]]:
        """Each row's line and time, and the columns in SI units with NaN for an empty cell.

        A column that was only guessed is empty if it holds anything but numbers in a known unit.
        """
        clock = self.column("time")
        assert clock
        columns = [clock, *columns]
        factors = [self._factor(column) for column in columns]
        readers = [self._reader(column) for column in columns]
        indices = [column.index for column in columns]
        line_parts: list[NDArray[np.int64]] = []
        parts: list[list[Array]] = [[] for _ in columns]
        count = 0
        for lines, texts in chain(self._plain_chunks(indices), self._other_chunks(indices)):
            count += len(lines) * sum(column.quantity == "speed" for column in columns)
            limits.check_samples_so_far(count, self._progress(), self.path)
            line_parts.append(np.array(lines))
            for k, (column, cells) in enumerate(zip(columns, texts, strict=True)):
                try:
                    parts[k].append(
                        np.zeros(len(cells)) if isnan(factors[k]) else readers[k].read(cells)
                    )
                except CellError as error:
                    cause = f"{quoted(cells[error.row])} in column {quoted(column.title)} {error}"
                    if not column.guessed:
                        raise InputError(f"{self.path}, line {lines[error.row]}: {cause}") from None
                    self.notes.append(f"Line {lines[error.row]}: {cause}.")
                    parts[k].append(np.zeros(len(cells)))
                    factors[k] = nan
            limits.check_names(len(self._labels["id"].codes), self.path)
        if not line_parts:
            raise InputError(f"{self.header_place}: there are no rows below the header")
        with np.errstate(over="ignore"):
            time, *values = (np.concatenate(parts.pop(0)) * factor for factor in factors)
        return np.concatenate(line_parts), time if clock.unit else self._in_seconds(time), values

    def _reader(self, column: Column) -> Numbers:
        if column.quantity in LABELS:
            return self._labels[column.quantity]
        if column.quantity == "frame" or column.unit.endswith("hz"):
            return Counts()
        return self._clock if column.quantity == "time" else Numbers()

    def _plain_chunks(self, indices: Sequence[int]) -> Iterator[_Chunk]:
        """Splits whole blocks at once, several times as fast, until one needs a closer look."""
        mark, stride = self._delimiter, len(self._titles) + 1
        while block := self._lines.block(8 * _CHUNK_CELLS):
            count = block.count("\n")
            # Each line end becomes a cell of its own, which shows whether all rows are whole.
            marked = block.replace("\n", f"{mark}\0{mark}")
            cells = marked.split() if mark == " " else marked.split(mark)[:-1]
            if (
                any(special in block for special in '"#\0')
                or len(cells) != count * stride
                or cells[stride - 1 :: stride].count("\0") != count
                or _NO_TIME.search("\n" + "\n".join(cells[indices[0] :: stride]))
            ):
                self._lines.put_back(block)
                return
            lines = range(self._lines.number - count + 1, self._lines.number + 1)
            yield lines, [cells[index::stride] for index in indices]

    def _other_chunks(self, indices: Sequence[int]) -> Iterator[_Chunk]:
        pick = itemgetter(*indices)
        rows = ((line, *pick(cells)) for line, cells in self._rows())
        while chunk := list(islice(rows, _CHUNK_CELLS // len(indices))):
            lines, *texts = zip(*chunk, strict=True)
            yield lines, texts

    def _records(self) -> Iterator[list[str]]:
        """The cells of each line, or of several if a quoted remark runs over them."""
        lines = map(spaced, self._lines) if self._delimiter == " " else self._lines
        first_line = self._lines.number + 1
        try:
            for cells in csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True):
                if self._lines.number > first_line and any(map(self._holds_a_row, cells)):
                    raise csv.Error
                first_line = self._lines.number + 1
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
        short_line, clock_title = 0, self.all_of("time")[0].title
        for cells in self._records():
            is_blank = not "".join(cells).strip(" \t\xa0\x1a")
            if is_blank or cells == self._titles or cells[0][:2] in ("#", "# ", "##"):
                continue
            if clock_title in cells and not is_numeric(clock_title):
                raise InputError(
                    f"{self.path}, line {self._lines.number}: another header with other columns "
                    "begins here; split the file there"
                )
            if len(cells) > width and "".join(cells[width:]).strip():
                hint = "; decimal commas need semicolons between cells" * (self._delimiter == ",")
                raise InputError(
                    f"{self.path}, line {self._lines.number}: {len(cells)} cells, "
                    f"but the header has {width}{hint}"
                )
            if len(cells) < min(previous_width, width) and not self._lines.ended:
                self.notes.append(f"Line {self._lines.number} is cut short and left out.")
                break
            previous_width = len(cells)
            if len(cells) < width:
                if "".join(self._titles[len(cells) :]).strip():
                    short_line = short_line or self._lines.number
                cells += [""] * (width - len(cells))
            yield self._lines.number, cells
        if short_line:
            self.notes.append(
                f"Some rows, first on line {short_line}, are shorter than the header. "
                "Their last cells count as empty."
            )

    def _factor(self, column: Column) -> float:
        if column.factor is None and not column.guessed:
            known = column.known_units
            raise InputError(
                f"{self.header_place}: column {quoted(column.title)} has an unknown unit; "
                f"name one of {known}, as with {self.option({column: known.partition(',')[0]})}"
            )
        return column.factor or nan

    def _in_seconds(self, time: Array) -> Array:
        """For a clock that names no unit."""
        clock = np.unique(time[np.abs(time) < 1e12])
        if len(clock) > 1 and clock[-1] - clock[0] < _MIN_UNMARKED_PERIOD * (len(clock) - 1):
            raise InputError(
                f"{self.header_place}: the times look like a spreadsheet's days, not seconds; "
                f"name the column 'time [d]' or 'time [s]', or add {self.time_option('d')}"
            )
        for least, unit, factor in _EPOCH_UNITS:
            if ((least <= time) & (time < 100 * least)).all():
                self.notes.append(f"Times are read as {unit} since 1970.")
                return (time - time[0]) * factor
        if len(clock) > 1 and not self.has_dates and np.median(np.diff(clock)) >= MAX_PERIOD:
            raise InputError(
                f"{self.header_place}: {too_far_apart(float(np.median(np.diff(clock))))}; if the "
                "times are milliseconds, name the column 'time [ms]', or add "
                + self.time_option("ms")
            )
        return time
