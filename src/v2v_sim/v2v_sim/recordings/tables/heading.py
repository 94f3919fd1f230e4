"""Finds a table's header, its delimiter and the meaning of its columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.tables import layouts
from v2v_sim.recordings.tables.cells import is_missing, is_numeric
from v2v_sim.recordings.tables.header import LABELS, Column, parse_title, plain
from v2v_sim.recordings.tables.lines import DELIMITERS, Lines, split
from v2v_sim.recordings.tables.naming import EXAMPLE, Naming, by_number_only, find_named
from v2v_sim.recordings.wording import listed, quoted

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
        found = (_heading(*reading, naming) for reading in _readings(line, lines, naming))
        if heading := max(filter(None, found), key=lambda h: len(h.columns), default=None):
            heading = replace(heading, preamble="".join(above), line=lines.number)
            if heading.in_file:
                return _with_row_of_units(path, heading, lines)
            lines.put_back(line)
            return heading
        above.append(line)
    raise InputError(f"{path}: {_what_is_missing(above, naming)}")


def _readings(line: str, lines: Lines, naming: Naming) -> Iterator[tuple[str, list[str], bool]]:
    """Each delimiter and list of titles that the line allows, and whether they stand in it."""
    if titles := layouts.epa_titles(line):
        passed, row = _next_filled(lines)
        lines.put_back(passed + row)
        yield next((mark for mark in ";\t|," if mark in row.strip()), " "), titles, True
        return
    for delimiter in DELIMITERS:
        cells = split(line, delimiter)
        if titles := layouts.ngsim_titles(cells):
            yield delimiter, titles, False
        elif by_number_only(naming) and any(map(is_numeric, cells)):
            yield delimiter, [str(number) for number in range(1, len(cells) + 1)], False
        else:
            yield delimiter, cells, True


def _heading(delimiter: str, titles: list[str], in_file: bool, naming: Naming) -> Heading | None:
    columns, layout = list(filter(None, map(parse_title, range(len(titles)), titles))), ""
    # Split at its spaces, a title such as 'Speed over time' would pass for a header too.
    unsure = delimiter == " " and len(columns) < len(titles) and in_file
    unsure = unsure and (not naming or by_number_only(naming))
    if not _has_time_and_speed(columns):
        for known in layouts.LAYOUTS:
            if found := known.columns(titles):
                columns, layout = found, known.name
                unsure = unsure and known is layouts.DRIVE_CYCLE and len(found) < len(titles)
                break
    for found in find_named(naming, titles).values():
        if not found:
            return None
        taken, meaning = {c.index for c in found}, (found[0].quantity, found[0].number)
        columns = [
            *(
                c
                for c in columns
                if (c.quantity, c.number) != meaning and (c.index not in taken or c.named)
            ),
            *found,
        ]
    if unsure or not _has_time_and_speed(columns):
        return None
    return Heading(delimiter, titles, columns, layout, in_file)


def _has_time_and_speed(columns: Sequence[Column]) -> bool:
    has_time = any(column.quantity == "time" and column.number is None for column in columns)
    return has_time and any(column.quantity == "speed" for column in columns)


def _next_filled(lines: Lines) -> tuple[str, str]:
    """The empty lines that come next, and the line after them."""
    passed = ""
    for line in islice(lines, _MAX_PREAMBLE_LINES):
        if line.strip(DELIMITERS + "\n"):
            return passed, line
        passed += line
    return passed, ""


def _with_row_of_units(path: Path, heading: Heading, lines: Lines) -> Heading:
    """Takes the first row for units, if it has words where the numbers belong."""
    passed, row = _next_filled(lines)
    cells = split(row, heading.delimiter)
    given = {
        column: "" if is_missing(cell := plain(cells[column.index]).strip("[](){}")) else cell
        for column in heading.columns
        if column.quantity not in LABELS and column.index < len(cells)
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


def _what_is_missing(lines: Sequence[str], naming: Naming) -> str:
    titles = _likeliest_titles(lines)
    found = f"its columns are {listed([quoted(title.strip()) for title in titles], 30)}"
    if not titles:
        found = f"none was found in its first {_MAX_PREAMBLE_LINES} lines"
    for name, columns in find_named(naming, titles).items():
        if titles and not columns:
            return f"--columns names {quoted(naming[name])} as {name}, but {found}"
    example = EXAMPLE if titles else "--columns 'time=1,speed1=2[km/h]', by their numbers"
    return (
        "a table needs a header with a time and a speed, such as 'time,speed1,speed2,gap2' or "
        f"'time,id,speed', but {found}; say which is which, as in {example}"
    )


def _likeliest_titles(lines: Sequence[str]) -> list[str]:
    """The line of words that splits into the most cells. Spaces are the last resort."""
    for delimiters in (DELIMITERS.strip(" "), " "):
        splits = (split(line, delimiter) for line in lines for delimiter in delimiters)
        filled = ([cell for cell in cells if cell.strip()] for cells in splits)
        worded = [cells for cells in filled if len(cells) > 1 and not any(map(is_numeric, cells))]
        if worded:
            return max(worded, key=len)
    return []
