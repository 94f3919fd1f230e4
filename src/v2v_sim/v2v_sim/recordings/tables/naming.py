"""The user's own names for a table's columns, as --columns gives them."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.tables.header import (
    LABELS,
    Column,
    named_column,
    plain,
    with_bracketed_unit,
)
from v2v_sim.recordings.wording import quoted

Naming = Mapping[str, str]  # our name, and the column's title or number with perhaps a [unit]

EXAMPLE = "--columns 'time=Zeit,speed1=v_vorn[km/h]'"
_OUR_NAME = re.compile(
    r"time|id|lane|trajectory|(?:relative|lead)speed|(?:speed|gap|headway|position|lateral|length)\d{0,9}"
)
_NEXT_PAIR = re.compile(r",(?=\s*\w+\s*=)")  # a title may hold a comma too
_BRACKETS = re.compile(r"(.+?)\s*[\[(]([^\[\]()]*)[\])]")


def parse_naming(given: str | Naming | None) -> dict[str, str]:
    """A mapping, or text such as 'time=Zeit,speed1=v_vorn[km/h]', with its names checked."""
    pairs = list(given.items()) if isinstance(given, Mapping) else _pairs(given or "")
    naming: dict[str, str] = {}
    for key, column in pairs:
        name = plain(key)
        if not _OUR_NAME.fullmatch(name):
            raise InputError(
                f"--columns: {quoted(key)} is not one of our names, which are time, speedK, gapK, "
                "headwayK, positionK, lateralK, lengthK, trajectory, id, speed, position, "
                "length, gap, lane, relative_speed and lead_speed"
            )
        if name in naming or not str(column).strip():
            raise InputError(f"--columns: {name} needs exactly one column, as in {EXAMPLE}")
        naming[name] = str(column).strip()
    if naming.keys() & {"relativespeed", "leadspeed"}:  # so there is only one vehicle to number
        return {name.rstrip("0123456789"): column for name, column in naming.items()}
    return naming


def _pairs(text: str) -> list[tuple[str, str]]:
    words = _NEXT_PAIR.split(text.strip(" ,")) if text.strip() else []
    if not all("=" in word for word in words):
        raise InputError(f"--columns takes NAME=COLUMN pairs, as in {EXAMPLE}")
    return [(word.partition("=")[0], word.partition("=")[2]) for word in words]


def option(naming: Naming, titles: Sequence[str], units: Mapping[Column, str]) -> str:
    """The whole --columns to type: what was given, and these columns, each with a unit or none."""
    renamed = {column.index for column in units}
    found = find_named(naming, titles)
    pairs = {
        name: naming[name] for name in naming if renamed.isdisjoint(c.index for c in found[name])
    }
    for column, unit in units.items():
        title, marked = titles[column.index].strip(), f"[{unit}]" * bool(unit)
        fitting = [each.index for each in _find(column.name, title + marked, titles)]
        can_be_typed = title.isprintable() and not _NEXT_PAIR.search(title)
        by_title = fitting == [column.index] and can_be_typed
        pairs[column.name] = (title if by_title else str(column.index + 1)) + marked
    spelled = (f"{re.sub('(?<=.)speed', '_speed', name)}={given}" for name, given in pairs.items())
    text = ",".join(spelled)
    return "--columns " + (shlex.quote(text) if "'" in text else f"'{text}'")


def by_number_only(naming: Naming) -> bool:
    """Whether every column is named by its number, so that the table needs no header."""
    return bool(naming) and all(_split_unit(given)[0].isdecimal() for given in naming.values())


def find_named(naming: Naming, titles: Sequence[str]) -> dict[str, list[Column]]:
    """For each name, the columns that its title or number fits."""
    return {name: _find(name, given, titles) for name, given in naming.items()}


def _find(name: str, given: str, titles: Sequence[str]) -> list[Column]:
    bare, unit = _split_unit(given)
    # From the strictest reading to the loosest, so that 'v' and 'V' can be told apart.
    readings = [
        ([title.strip() == given for title in titles], ""),
        ([title.strip() == bare for title in titles], unit),
        ([plain(title) == plain(given) for title in titles], ""),
        ([plain(_split_unit(title)[0]) == plain(given) for title in titles], ""),
        ([plain(bare) in (plain(title), plain(_split_unit(title)[0])) for title in titles], unit),
        ([bare == str(number) for number in range(1, len(titles) + 1)], unit),
    ]
    fits, unit = next(((fits, unit) for fits, unit in readings if any(fits)), ([], ""))
    columns = (named_column(index, titles[index], name) for index, fit in enumerate(fits) if fit)
    return [_with_unit(column, unit) for column in columns]


def _with_unit(column: Column, unit: str) -> Column:
    """The user's unit, or else the one in the title's brackets or at its end."""
    if column.quantity in LABELS:
        return column
    if unit:
        return replace(column, unit=plain(unit))
    if (column := with_bracketed_unit(column)).unit:
        return column
    endings = (column.title[mark.end() :] for mark in re.finditer("[_ ,/]", column.title))
    marked = (replace(column, unit=plain(ending)) for ending in endings)
    return next((candidate for candidate in marked if candidate.factor is not None), column)


def _split_unit(text: str) -> tuple[str, str]:
    match = _BRACKETS.fullmatch(text.strip())
    return (match[1], match[2]) if match else (text.strip(), "")
