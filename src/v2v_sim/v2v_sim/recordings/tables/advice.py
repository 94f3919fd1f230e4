"""Tells the user which columns a table has, and how to name them."""

import re
from collections.abc import Sequence
from itertools import chain, filterfalse, takewhile

from v2v_sim.recordings.tables.cells import is_missing, is_number
from v2v_sim.recordings.tables.header import Column, named_column
from v2v_sim.recordings.tables.lines import DELIMITERS, split
from v2v_sim.recordings.tables.naming import EXAMPLE, Naming, find_named, option
from v2v_sim.recordings.wording import quoted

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


def what_is_missing(lines: Sequence[str], naming: Naming) -> str:
    """Why none of these lines will do as a header."""
    titles = _likeliest_titles(lines)
    found = f"its columns are {title_list(titles)}"
    if not titles:
        found = f"none was found in its first {len(lines)} lines"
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
    for name, kind in {"time": _LIKE_A_TIME, "speed": _LIKE_A_SPEED}.items():
        if any(given.startswith(name) for given in naming):
            continue
        taken = {column.index for column in guesses}
        fitting = [k for k, title in enumerate(titles) if kind.search(title) and k not in taken]
        if not fitting:
            return EXAMPLE
        index = min(fitting, key=lambda k: _is_summary(titles[k]))
        # Titles such as v1 and v2 are a chain.
        series = [titles[index].replace("1", str(k), 1) for k in range(1, len(titles))]
        chained = list(takewhile(titles.__contains__, dict.fromkeys(series)))
        if name == "speed" and len(chained) > 1:
            for k, title in enumerate(chained, 1):
                guesses[named_column(titles.index(title), title, f"speed{k}")] = ""
        else:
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
