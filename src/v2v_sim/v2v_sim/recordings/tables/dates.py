"""Turns times of day and dates, as loggers write them, into seconds."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timezone

DAY = 86400.0  # s
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)")
_DECIMALS = re.compile(r"[.,](\d+)")
_ZONE = re.compile(r"(?:Z|([-+]\d\d):?(\d\d)?)$")
_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)(.*?)(?: ?UTC)?")
_TIME_OF_DAY = re.compile(
    r"(?<![\d:+])(?P<hour>\d\d?):(?P<minute>[0-5]\d):(?P<second>[0-6]\d)(?:[.,:](?P<part>\d+))?"
    r"(?:\s*(?P<half>[ap])\.?m\b\.?)?"
    r"(?:\s*(?:gmt|utc)?(?P<sign>[-+])(?P<zone>\d\d):?(?P<zone_minute>\d\d)?)?"
)
_EPOCH = date(1970, 1, 1).toordinal()


class Calendar:
    """Reads the cells of one column. Only the time between them is sure to be right.

    A recording lasts two days at most. So neither the order of day and month nor the language of
    a month's name matters: each date is read so that it comes nearest to the first.
    """

    def __init__(self) -> None:
        self._first: list[tuple[str, int]] = []
        self._days = {"": 0}

    def seconds(self, cell: str) -> float:
        """Raises ValueError for a cell that is no time."""
        if clock := _CLOCK.fullmatch(cell):
            return (
                int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
            )
        if _ISO_DATE.match(cell) or cell[:8].isdecimal():
            with suppress(ValueError):
                return _iso_seconds(cell)
        if not (found := _TIME_OF_DAY.search(text := cell.lower())):
            raise ValueError(cell)
        day = self._day((text[: found.start()] + " " + text[found.end() :]).strip())
        hour, minute = int(found["hour"]), int(found["minute"])
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        if found["sign"]:
            zone = 60 * int(found["zone"]) + int(found["zone_minute"] or 0)
            minute -= zone if found["sign"] == "+" else -zone
        second = float(f"{found['second']}.{found['part'] or 0}")
        return day * DAY + hour * 3600 + minute * 60 + second

    def _day(self, text: str) -> int:
        if text not in self._days:
            readings = list(_readings(text))
            self._first = self._first or readings
            apart = [b - a for order, a in self._first for same, b in readings if order == same]
            self._days[text] = min(apart, key=abs) + self._first[0][1] - _EPOCH
        return self._days[text]


def _readings(text: str) -> Iterator[tuple[str, int]]:
    """Each order of year, month and day that the text allows, and the day that it then means."""
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    names_month = len(numbers) == 2 and any(map(str.isalpha, text))
    for order in ("dy", "yd") if names_month else ("ymd", "dmy", "mdy"):
        part = dict(zip(order, numbers, strict=True))
        for month in range(1, 13) if names_month else [part["m"]]:
            with suppress(ValueError, OverflowError):
                year = part["y"] + 2000 * (part["y"] < 100)
                yield order, date(year, month, part["d"]).toordinal()


def _iso_seconds(cell: str) -> float:
    """Python 3.10 reads only 3 or 6 decimals after a point, and only zones like +01:00."""
    text = _ISO_DATE.sub(r"\1-\2-\3\4", cell).removesuffix(" UTC")
    text = _DECIMALS.sub(lambda found: f".{found[1]:0<6.6}", text)
    text = _ZONE.sub(lambda found: f"{found[1] or '+00'}:{found[2] or '00'}", text)
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()
