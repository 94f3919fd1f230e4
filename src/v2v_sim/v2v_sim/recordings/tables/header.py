"""What a column's title says: the quantity, the vehicle and the unit."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

FOOT = 0.3048  # m
_TIME = {
    "s sec secs second seconds utc iso iso8601 epoch unix hh:mm:ss": 1.0,
    "ms msec millis milliseconds": 1e-3,
    "us μs microseconds": 1e-6,
    "ns nanoseconds": 1e-9,
    "min minutes": 60.0,
    "h hours": 3600.0,
    "d days": 86400.0,
}
_SPEED = {
    "m/s mps ms ms-1 m/sec meterspersecond metrespersecond meters/second metres/second": 1.0,
    "km/h kmh kph kmph kmh-1 km/hr kilometersperhour kilometers/hour": 1 / 3.6,
    "mph mi/h milesperhour miles/hour": 0.44704,
    "ft/s fps fts ft/sec feet/s feet/second": FOOT,
    "cm/s": 0.01,
    "kn kt knots": 1852 / 3600,
}
_LENGTH = {
    "m meter meters metre metres": 1.0,
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft feet": FOOT,
    "yd": 0.9144,
    "mi miles": 1609.344,
}
_UNITS = {
    "time": _TIME,
    "speed": _SPEED,
    "gap": _LENGTH,
    "ivs": _LENGTH,
    "position": _LENGTH,
    "length": _LENGTH,
}
_OUR_TITLES = (*_UNITS, "id", "lane")
_UNITS |= {
    "headway": _LENGTH,  # from front to front
    "lateral": _LENGTH,  # the y of a position that is an x
    "relativespeed": _SPEED,
    "leadspeed": _SPEED,
    "acceleration": {"m/s2 mps2 m/ss ms-2": 1.0},
}
LABELS = ("id", "lane", "trajectory", "site")  # columns of names, which have no unit
_QUANTITY_OF_NAME = {quantity: quantity for quantity in _OUR_TITLES} | {
    "timestamp": "time",
    "datetime": "time",
    "velocity": "speed",
    "pos": "position",
    "vehicleid": "id",
    "vehicle": "id",
    **{f"lane{word}": "lane" for word in ("id", "index", "no", "nr", "num", "number")},
}
_NAMES = "|".join(sorted(_QUANTITY_OF_NAME, key=len, reverse=True))
_SUFFIXES = "|".join(" ".join([*_TIME, *_SPEED, *_LENGTH]).split())
_UNIT = rf"(?:[\[({{].*[\])}}]|[/,]?(?:in)?(?P<suffix>{_SUFFIXES}|m/s2|mps2|\d+(?:hz|fps)|))"
_TITLE = re.compile(rf"(?P<name>{_NAMES})(?P<number>\d{{1,9}})?{_UNIT}")
_BRACKETED = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_FRAME_RATE = re.compile(r"([1-9]\d{0,3})(?:hz|fps)")


@dataclass(frozen=True)
class Column:
    """A column whose title was understood."""

    index: int
    title: str
    quantity: str
    number: int | None  # of the vehicle
    unit: str  # empty if nothing names one
    named: bool = False  # by a layout or by the user, and not by a title of ours
    unit_is_assumed: bool = False  # it is the layout's, and the file names none
    rank: int = 0  # of several columns that mean the same, the lowest is preferred
    guessed: bool = False  # its title may mean something else, so its cells have to bear it out

    @property
    def name(self) -> str:
        """Ours for it, such as speed2."""
        return f"{self.quantity}{'' if self.number is None else self.number}"

    @property
    def factor(self) -> float | None:
        """What turns the column into SI units; None for a unit that is not known."""
        if not self.unit:
            return 1.0
        if self.quantity == "time" and (rate := _FRAME_RATE.fullmatch(self.unit)):
            return 1 / int(rate[1])
        units = _UNITS.get(self.quantity, {}).items()
        return next((factor for names, factor in units if self.unit in names.split()), None)

    @property
    def known_units(self) -> str:
        """The units that its quantity may have, for an error message."""
        return ", ".join(names.split()[0] for names in _UNITS.get(self.quantity, {}))


@lru_cache(maxsize=4096)
def plain(title: str) -> str:
    """A title or unit without what does not matter: case, spaces, underscores and the like."""
    folded = unicodedata.normalize("NFKC", title).casefold().replace("−", "-")
    return re.sub(r"""[\s_#"'.*·^\ufeff\u200b]|(?<=[a-z]{3})-(?!1\W)""", "", folded)


def parse_title(index: int, title: str) -> Column | None:
    """The column that one of our own titles stands for; None for a column of no interest."""
    if not (match := _TITLE.fullmatch(plain(title))):
        return None
    number = int(match["number"]) if match["number"] else None
    quantity = _QUANTITY_OF_NAME[match["name"]]
    return _with_unit(Column(index, title.strip(), quantity, number, ""), match)


def named_column(index: int, title: str, name: str) -> Column:
    """A column, without a unit so far, that gets one of our names, such as speed2."""
    quantity = name.rstrip("0123456789")
    number = int(name[len(quantity) :]) if name != quantity else None
    return Column(index, title.strip(), quantity, number, "", named=True)


def match_title(index: int, title: str, name: str, pattern: str) -> Column | None:
    """The column of that name, if the plain title is this pattern and perhaps a unit."""
    match = re.fullmatch(f"(?:{pattern}){_UNIT}", plain(title))
    return _with_unit(named_column(index, title, name), match) if match else None


def with_bracketed_unit(column: Column) -> Column:
    """With the unit in its title's brackets. Other brackets, as in 'Speed (OBD)(mph)', are none."""
    marked = [replace(column, unit=unit) for unit in _BRACKETED.findall(plain(column.title))[::-1]]
    unknown = (each for each in marked if each.unit not in ("obd", "gps"))
    return next((each for each in marked if each.factor), next(unknown, column))


def _with_unit(column: Column, match: re.Match[str]) -> Column | None:
    column = replace(column, unit=match["suffix"]) if match["suffix"] else column
    # 'speed1_kmh' is a speed, but 'speed1_error' is something else.
    if column.factor is None:
        return None
    return column if column.unit or column.quantity in LABELS else with_bracketed_unit(column)
