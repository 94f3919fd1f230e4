"""Finds a table's header, its delimiter and the meaning of its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, filterfalse, islice
from pathlib import Path

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.tables import layouts
from v2v_sim.recordings.tables.cells import is_missing, is_number, is_numeric
from v2v_sim.recordings.tables.header import LABELS, Column, named_column, parse_title, plain
from v2v_sim.recordings.tables.lines import DELIMITERS, Lines, split
from v2v_sim.recordings.tables.naming import EXAMPLE, Naming, by_number_only, find_named, option
from v2v_sim.recordings.wording import quoted

_MAX_PREAMBLE_LINES = 200
_MOST_LISTED = 30
# Parts of titles that are worth a user's look, in the languages that logs often come in.
_LIKE_A_TIME = re.compile(
    r"^\W*t\W*$|time|zeit|temps\b|tiempo|tempo|date|hora|tijd|czas|时间", re.I
)
_LIKE_A_SPEED = re.compile(
    r"^\W*v(?![a-z])|speed|velo|geschw|vitesse|snelheid|速度|km/?h|kph|mph|m/s(?![\^²2/])", re.I
)
_LIKE_A_PLACE = re.compile(
    r"(?<![a-z])[xys](?![a-z)\]])|gap|ivs|spac|headway|dist|range|pos|length|lane|grade|abstand",
    re.I,
)
_LIKE_A_SUMMARY = re.compile(
    r"\d\D*time|aver|avg|max|limit|diff|engine|motor|rpm|trip|wind|axis|wide", re.I
)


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
        if heading := max(filter(None, found), key=_merit, default=None):
            heading = replace(heading, preamble="".join(above), line=lines.number)
            if heading.in_file:
                return _with_row_of_units(path, heading, lines)
            lines.put_back(line)
            return heading
        above.append(line)
    raise InputError(f"{path}: {_what_is_missing(above, naming)}")


def _merit(heading: Heading) -> tuple[bool, int]:
    """Titles have spaces in them, so those are the last resort."""
    return heading.delimiter != " " or not heading.in_file, len(heading.columns)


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
        elif by_number_only(naming) and any(map(is_number, cells)):
            yield delimiter, [str(number) for number in range(1, len(cells) + 1)], False
        else:
            yield delimiter, cells, True


def _heading(delimiter: str, titles: list[str], in_file: bool, naming: Naming) -> Heading | None:
    columns, layout = list(filter(None, map(parse_title, range(len(titles)), titles))), ""
    # Split at its spaces, a title such as 'Speed over time' would pass for a header too.
    unsure = delimiter == " " and len(columns) < len(titles) and in_file
    unsure = unsure and (not naming or by_number_only(naming))
    if not (_has_time_and_speed(columns) and _has_several(columns)):
        for known in layouts.LAYOUTS:
            # The user's names can complete our loose layouts, but not a dataset's with its units.
            is_loose = known in (layouts.PAIR, layouts.ONE_VEHICLE)
            if found := known.columns(titles, {"time", "speed"} & set(naming) if is_loose else ()):
                if known is layouts.ONE_VEHICLE:
                    found += [c for c in columns if c.name not in ("time", "speed")]
                    unsure = unsure and len(found) < len(titles)
                else:
                    layout, unsure = known.name, False
                columns = found
                break
    if not _has_time_and_speed(columns):  # the speeds may have our titles, and the time another
        columns += layouts.matching(titles, {"time": layouts.PAIR.needed["time"]}) * (
            not any(column.name == "time" for column in columns)
        )
    if "speed" in naming:
        columns = [column for column in columns if column.number is None]
    for found in find_named(naming, titles).values():
        if not found:
            return None
        taken = {c.index for c in found}
        kept = (c for c in columns if c.name != found[0].name)
        columns = [*(c for c in kept if c.index not in taken or c.name in naming), *found]
    if unsure or not _has_time_and_speed(columns):
        return None
    return Heading(delimiter, titles, _with_the_rest(columns, titles, naming), layout, in_file)


def _with_the_rest(columns: list[Column], titles: Sequence[str], naming: Naming) -> list[Column]:
    """Adds what other titles say about two vehicles, or about one and its radar."""
    vehicles = {column.number for column in columns if column.quantity == "speed"} - {None}
    if vehicles == {1, 2}:
        sure, hints = layouts.OF_A_PAIR, layouts.HINTS_OF_A_PAIR
        columns = [
            replace(c, number=2, rank=c.rank + (c.name not in naming))
            if c.name in ("gap", "headway")
            else c
            for c in columns
        ]
    elif not _has_several(columns):
        sure, hints = layouts.OF_A_RADAR, layouts.HINTS_OF_A_RADAR
    else:
        return columns
    guessed = [replace(column, guessed=True) for column in layouts.matching(titles, hints)]
    found = {column.index: column for column in [*guessed, *layouts.matching(titles, sure)]}
    taken, names = {c.index for c in columns}, {c.name for c in columns}
    return columns + [c for k, c in found.items() if k not in taken and c.name not in names]


def _has_several(columns: Sequence[Column]) -> bool:
    """Whether the columns tell vehicles apart."""
    return any(c.name == "id" or (c.quantity == "speed" and c.name != "speed") for c in columns)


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


def title_list(titles: Sequence[str]) -> str:
    """Titles for a message. Of very many, those that look like a place or a speed are kept."""
    kinds = (_LIKE_A_SPEED, _LIKE_A_PLACE, _LIKE_A_TIME)
    shown = list(dict.fromkeys(filter(None, map(str.strip, titles))))
    count = len(shown)
    if count > _MOST_LISTED:
        likely = list(filterfalse(_is_summary, shown))
        of_kind = [list(filter(kind.search, likely))[: _MOST_LISTED // 2] for kind in kinds]
        shown = list(dict.fromkeys(chain(*of_kind))) or shown[:_MOST_LISTED]
    more = f" and {count - len(shown)} more" * (count > len(shown))
    return ", ".join(quoted(title, 80) for title in shown) + more


def _is_summary(title: str) -> bool:
    return bool(_LIKE_A_SUMMARY.search(title))


def _what_is_missing(lines: Sequence[str], naming: Naming) -> str:
    titles = _likeliest_titles(lines)
    found = f"its columns are {title_list(titles)}"
    if not titles:
        found = f"none was found in its first {_MAX_PREAMBLE_LINES} lines"
    for name, columns in find_named(naming, titles).items():
        if titles and not columns:
            return f"--columns names {quoted(naming[name], 80)} as {name}, but {found}"
    example = (
        _guess(titles, naming) if titles else "--columns 'time=1,speed1=2[km/h]', by their numbers"
    )
    return (
        "a table needs a header with a time and a speed, such as 'time,speed1,speed2,gap2' or "
        f"'time,id,speed', but {found}; say which is which, as in {example}"
    )


def _guess(titles: Sequence[str], naming: Naming) -> str:
    """The option for the titles that look most like a time and a speed."""
    guesses: dict[Column, str] = {}
    for name, kind in {"time": _LIKE_A_TIME, "speed1": _LIKE_A_SPEED}.items():
        if any(given.startswith(name.rstrip("1")) for given in naming):
            continue
        taken = {column.index for column in guesses}
        fitting = [k for k, title in enumerate(titles) if kind.search(title) and k not in taken]
        if not fitting:
            return EXAMPLE
        index = min(fitting, key=lambda k: _is_summary(titles[k]))
        guesses[named_column(index, titles[index], name)] = ""
    return option(naming, titles, guesses)


def _likeliest_titles(lines: Sequence[str]) -> list[str]:
    """The line of words with the most cells, split as the rows are. Spaces are the last resort."""
    last = next((line for line in reversed(lines) if line.strip(DELIMITERS + "\n")), "")
    marks = DELIMITERS.strip(" ")
    for delimiters in ([mark for mark in marks if mark in last], marks, " "):
        splits = (split(line, delimiter) for line in lines for delimiter in delimiters)
        if worded := list(filter(_is_worded, splits)):
            return max(worded, key=lambda cells: sum(map(bool, cells)))
    return []


def _is_worded(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return len(filled) > 1 and not any(map(is_number, filled))
