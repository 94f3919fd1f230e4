"""Gives a table's titles their meaning: by our own names, by a layout's and by the user's."""

from collections.abc import Sequence
from dataclasses import replace

from v2v_sim.recordings.tables import layouts
from v2v_sim.recordings.tables.header import Column, parse_title
from v2v_sim.recordings.tables.layouts import ONE_VEHICLE, PAIR
from v2v_sim.recordings.tables.naming import Naming, find_named


def understand(titles: Sequence[str], naming: Naming) -> tuple[list[Column], str]:
    """The columns, if they include a time and a speed, and the name of their layout if any."""
    columns, layout = _by_title(titles, naming)
    if "speed" in naming:
        columns = [column for column in columns if column.number is None]
    for found in find_named(naming, titles).values():
        if not found:
            return [], ""
        taken = {c.index for c in found}
        kept = (c for c in columns if c.name != found[0].name)
        columns = [*(c for c in kept if c.index not in taken or c.name in naming), *found]
    if not (_has(columns, "time") and any(column.quantity == "speed" for column in columns)):
        return [], ""
    return _with_the_rest(columns, titles, naming), layout


def _by_title(titles: Sequence[str], naming: Naming) -> tuple[list[Column], str]:
    own = list(filter(None, map(parse_title, range(len(titles)), titles)))
    if _has(own, "time") and _has_several(own) and any(c.quantity == "speed" for c in own):
        return own, ""
    for layout in layouts.DATASETS:
        if found := layout.columns(titles):
            return found, layout.name
    # The user's names can complete these two, but not a dataset's layout with its units.
    given = {"time", "speed"} & set(naming)
    if found := PAIR.columns(titles, given):
        return found, PAIR.name
    found = ONE_VEHICLE.columns(titles, ("time", "speed"))
    return found + [column for column in own if column.name not in ("time", "speed")], ""


def _with_the_rest(columns: list[Column], titles: Sequence[str], naming: Naming) -> list[Column]:
    """Adds what other titles say about where the vehicles are."""
    vehicles = {column.number for column in columns if column.quantity == "speed"} - {None}
    sure, hints = [], layouts.numbered_hints(titles) if vehicles else []
    if vehicles == {1, 2}:
        sure = layouts.matching(titles, layouts.OF_A_PAIR)
        hints += layouts.matching(titles, layouts.HINTS_OF_A_PAIR)
        columns = [
            replace(c, number=2, rank=1) if c.name in ("gap", "headway") else c for c in columns
        ]
    elif not _has_several(columns):
        sure = layouts.matching(titles, layouts.OF_A_RADAR)
        hints = layouts.matching(titles, layouts.HINTS_OF_A_RADAR)
    found = {c.index: c for c in [*(replace(hint, guessed=True) for hint in hints), *sure]}
    taken, names = {c.index for c in columns}, {c.name for c in columns}
    rest = [c for index, c in found.items() if index not in taken and c.name not in names]
    # A 'gap (s)' is a time gap, and no reason to refuse the table.
    return [
        replace(c, guessed=True) if c.factor is None and (c in rest or _is_bare_gap(c)) else c
        for c in columns + rest
    ]


def _is_bare_gap(column: Column) -> bool:
    return column.quantity == "gap" and not column.named and (column.rank > 0 or not column.number)


def _has(columns: Sequence[Column], name: str) -> bool:
    return any(column.name == name for column in columns)


def _has_several(columns: Sequence[Column]) -> bool:
    """Whether the columns tell vehicles apart."""
    return any(c.name == "id" or (c.quantity == "speed" and c.name != "speed") for c in columns)
