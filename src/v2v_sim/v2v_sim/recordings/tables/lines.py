"""A table's text, line by line or in blocks, with the place kept for error messages."""

import csv
from collections import deque
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import TextIO

from safe_ccc_common.errors import InputError

DELIMITERS = ",;\t| "
_MAX_LINE_CHARACTERS = 100_000


class Lines(Iterator[str]):
    """The lines of an open text. What was read too far can be put back."""

    def __init__(self, path: Path, text: TextIO) -> None:
        self.number = 0  # of the last line that was read
        self.ended = True  # whether that line had a line end
        self._path, self._text = path, text
        self._held: deque[str] = deque()

    def __next__(self) -> str:
        line = self._held.popleft() if self._held else self._text.readline(_MAX_LINE_CHARACTERS)
        if not line:
            raise StopIteration
        self.number += 1
        self.ended = line.endswith("\n")
        if "\0" in line or len(line) >= _MAX_LINE_CHARACTERS:
            raise InputError(
                f"{self._path}, line {self.number}: this is not a line of a table; "
                "the file is damaged, or no recording"
            )
        return line

    def block(self, size: int) -> str:
        """Whole lines of about `size` characters; a last line without an end is held back."""
        text = "".join(self._held) + self._text.read(size)
        text += self._text.readline(_MAX_LINE_CHARACTERS)
        block, end, rest = text.rpartition("\n")
        self._held = deque(filter(None, [rest]))
        self.number += text.count("\n")
        return block + end

    def put_back(self, text: str) -> None:
        """Undoes the reading of these last lines."""
        lines = StringIO(text, newline="\n").readlines()
        self.number -= len(lines)
        self._held.extendleft(reversed(lines))


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    text = spaced(line) if delimiter == " " else line
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])


def spaced(line: str) -> str:
    """A line whose cells stand between any spaces and tabs, as the csv module can read it."""
    return line.strip().replace("\t", " ") + "\n"
