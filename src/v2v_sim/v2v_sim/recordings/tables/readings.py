"""Turns an OBD log with one reading a row, as Car Scanner's, into a table of its speeds."""

import re
from io import StringIO
from pathlib import Path
from typing import TextIO

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.tables.header import named_column, with_bracketed_unit
from v2v_sim.recordings.tables.lines import Lines, split

_HEADER = re.compile(r'^"?seconds"?([,;\t|])"?pid"?\1"?value"?\1"?units', re.I | re.M)


def matches(head: str) -> bool:
    """Whether the start of a text has the header of such a log."""
    return bool(_HEADER.search(head))


def pivoted(path: Path, text: TextIO) -> TextIO:
    """A column for each reading that has a speed's unit. Every row stays on its line."""
    lines = Lines(path, text)
    delimiter = next(filter(None, map(_HEADER.match, lines)))[1]
    rows = [""] * lines.number
    header = len(rows) - 1
    places: dict[str, int] = {}
    for line in lines:
        time, name, value, unit, *_ = [*split(line, delimiter), "", "", "", ""]
        title = " ".join(f"{name} [{unit}]".replace('"', "").split())
        if unit and title not in places:
            is_speed = with_bracketed_unit(named_column(0, f"[{unit}]", "speed")).factor
            places[title] = 1 + max(places.values(), default=0) if is_speed else 0
        place = places.get(title, 0)
        rows.append(time + "\t" * place + value if place else "")
        limits.check_samples(len(rows), path)
    titles = [title for title, place in places.items() if place]
    if not titles:
        raise InputError(f"{path}: none of its readings has a speed's unit, such as km/h")
    rows[header] = "\t".join(["seconds", *titles])
    return StringIO("".join(row + "\t" * (len(titles) - row.count("\t")) + "\n" for row in rows))
