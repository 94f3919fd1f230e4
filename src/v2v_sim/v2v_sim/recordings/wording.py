"""Small phrases for notes and error messages."""

from collections.abc import Collection, Sequence
from itertools import groupby


def seconds(time: float) -> str:
    """A time to the millisecond, with its unit."""
    return f"{round(time, 3):.10g} s"


def number_ranges(numbers: Collection[int]) -> str:
    """Such as '2-8, 10'."""
    grouped = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in grouped]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def vehicles(ids: Collection[int]) -> str:
    """For example "vehicle 2" or "vehicles 1-3"."""
    return f"vehicle{'s' if len(ids) > 1 else ''} {number_ranges(ids)}"


def quoted(text: str, most: int = 40) -> str:
    """A file's own text, made short and printable."""
    return repr(text if len(text) <= most else text[: most - 3] + "...")


def printable(text: str) -> str:
    """A file's own text as it is, unless a terminal would take some of it for a command."""
    return text if text.isprintable() else repr(text)


def listed(texts: Sequence[str], most: int) -> str:
    """The first `most` of them, with commas between."""
    return ", ".join(texts[:most]) + ", ..." * (len(texts) > most)


def one_line(error: BaseException) -> str:
    """A library's complaint."""
    return " ".join(str(error).split())[:200] or type(error).__name__
