"""Turns the sheets of an .xlsx workbook into text, to be read as any other table."""

import csv
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time, timedelta
from io import StringIO
from pathlib import Path
from typing import Any

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.tables.naming import Naming
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import listed, one_line, quoted


def matches(path: Path) -> bool:
    """Whether a zip archive is a workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return False
    if found := any(member.filename == "xl/workbook.xml" for member in members):
        limits.check_bytes(sum(member.file_size for member in members), f"{path}, unpacked")
    return found


def open_table(path: Path, naming: Naming) -> Table:
    """The first sheet that has a time and a speed. Its lines are the sheet's rows."""
    refusals: list[tuple[int, InputError]] = []
    for name, names, text in _sheets(path):
        try:
            table = Table(path, StringIO(text), naming)
        except InputError as error:
            refusals.append((len(text), InputError(f"{error} (in sheet {quoted(name)})")))
            continue
        if others := [quoted(other) for other in names if other != name]:
            table.notes.append(f"Sheet {quoted(name)} is read, and not {listed(others, 8)}.")
        return table
    raise max(refusals, key=lambda each: each[0], default=(0, InputError(f"{path}: no sheets")))[1]


def _sheets(path: Path) -> Iterator[tuple[str, list[str], str]]:
    """Each sheet's name, the names of all, and its text."""
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError(
            f"{path}: an .xlsx workbook needs 'pip install openpyxl'; or save it as CSV"
        ) from None
    try:
        with path.open("rb") as file:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions that it leaves out
                book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
            with closing(book):
                for sheet in book.worksheets:
                    yield sheet.title, [each.title for each in book.worksheets], _as_text(sheet)
    except Exception as error:  # the library has no one type for a damaged file
        raise InputError(f"{path}: the workbook is damaged ({one_line(error)})") from None


def _as_text(sheet: Any) -> str:
    text, width = StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    sheet.reset_dimensions()  # some programs state a wrong size
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for row in sheet.iter_rows(values_only=True):
            cells = list(map(_cell_text, row))
            width = max(width, len(cells))
            if width == 1:  # a CSV's lines that were pasted into one column
                text.write("".join(cells) + "\n")
            else:
                writer.writerow(cells + [""] * (width - len(cells)))
    return text.getvalue()


def _cell_text(value: object) -> str:
    if isinstance(value, datetime | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return repr(value.total_seconds())
    return "" if value is None else " ".join(str(value).split())
