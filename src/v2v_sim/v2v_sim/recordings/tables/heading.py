"""Finds a table's header, its delimiter and the meaning of its columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.tables import layouts
from v2v_sim.recordings.tables.advice import what_is_missing
from v2v_sim.recordings.tables.cells import is_missing, is_number, is_numeric
from v2v_sim.recordings.tables.header import LABELS, Column, plain
from v2v_sim.recordings.tables.lines import DELIMITERS, Lines, split
from v2v_sim.recordings.tables.meaning import understand
from v2v_sim.recordings.tables.naming import Naming, by_number_only
from v2v_sim.recordings.wording import quoted

_MAX_PREAMBLE_LINES = 200


@dataclass(frozen=True)
class Heading:
    """All that stands above a table's rows."""

    delimiter: str
    titles: list[str]
    columns: list[Column]
    layout: str = ""  # the name of the published layout, if it is one
    in_file: bool = True  # else the table has no header, and the titles are implied
    preamble: str = ""
    line: int = 0


def find_heading(path: Path, lines: Lines, naming: Naming) -> Heading:
    """Reads up to the first row. The header is the first line that names a time and a speed."""
    above: list[str] = []
    for line in islice(lines, _MAX_PREAMBLE_LINES):
        found = (_heading(*reading, naming, lines) for reading in _readings(line, lines, naming))
        if heading := max(filter(None, found), key=_merit, default=None):
            heading = replace(heading, preamble="".join(above), line=lines.number)
            if heading.in_file:
                return _with_row_of_units(path, heading, lines)
            lines.put_back(line)
            return heading
        above.append(line)
    raise InputError(f"{path}: {what_is_missing(above, naming)}")


def _merit(heading: Heading) -> tuple[bool, int]:
    """Titles have spaces in them, so those are the last resort."""
    return heading.delimiter != " " or not heading.in_file, len(heading.columns)


def _readings(line: str, lines: Lines, naming: Naming) -> Iterator[tuple[str, list[str], bool]]:
    """Each delimiter and list of titles that the line allows, and whether they stand in it."""
    if titles := layouts.epa_titles(line):
        row = _peek(lines)
        yield next((mark for mark in ";\t|," if mark in row.strip()), " "), titles, True
        return
    for delimiter in DELIMITERS:
        cells = split(line, delimiter)
        if titles := layouts.ngsim_titles(cells):
            yield delimiter, titles, False
        elif by_number_only(naming) and any(map(is_number, cells)):
            yield delimiter, [str(number) for number in range(1, len(cells) + 1)], False
        else:
            yield delimiter, cells, True


def _heading(
    delimiter: str, titles: list[str], in_file: bool, naming: Naming, lines: Lines
) -> Heading | None:
    columns, layout = understand(titles, naming)
    if not columns:
        return None
    # Split at its spaces, a title such as 'Speed over time' would pass for a header too.
    is_sure = not by_number_only(naming) and (bool(naming) or len(columns) == len(titles))
    if delimiter == " " and in_file and not (is_sure or layout):
        row = split(_peek(lines), " ")
        if len(row) != len(titles) or not all(is_number(c) or is_missing(c) for c in row):
            return None
    return Heading(delimiter, titles, columns, layout, in_file)


def _next_filled(lines: Lines) -> tuple[str, str]:
    """The empty lines that come next, and the line after them."""
    passed = ""
    for line in islice(lines, _MAX_PREAMBLE_LINES):
        if line.strip(DELIMITERS + "\n"):
            return passed, line
        passed += line
    return passed, ""


def _peek(lines: Lines) -> str:
    passed, row = _next_filled(lines)
    lines.put_back(passed + row)
    return row


def _with_row_of_units(path: Path, heading: Heading, lines: Lines) -> Heading:
    """Takes the first row for units, if it has words where the numbers belong."""
    passed, row = _next_filled(lines)
    cells = split(row, heading.delimiter)
    given = {
        column: "" if is_missing(cell := plain(cells[column.index]).strip("[](){}")) else cell
        for column in heading.columns
        if column.quantity not in LABELS and column.index < len(cells) and not column.guessed
    }
    marked = {column: replace(column, unit=unit) for column, unit in given.items() if unit}
    is_comment = row.lstrip().startswith("#") and not all(c.factor for c in marked.values())
    if not marked or is_comment or cells == heading.titles or any(map(_is_value, marked.values())):
        lines.put_back(passed + row)
        return heading
    columns = []
    for column in heading.columns:
        other = marked.get(column, column)
        if not column.unit or column.unit_is_assumed:
            column = replace(other, unit_is_assumed=other is column and column.unit_is_assumed)
        elif other.factor not in (column.factor, None):
            raise InputError(
                f"{path}, line {lines.number}: column {quoted(column.title)} is said to be "
                f"in both {quoted(column.unit)} and {quoted(other.unit)}"
            )
        columns.append(column)
    return replace(heading, columns=columns)


def _is_value(column: Column) -> bool:
    return is_numeric(column.unit) and column.factor is None
