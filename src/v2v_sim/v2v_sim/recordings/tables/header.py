"""What a column's title says: the quantity, the vehicle and the unit."""

import re
import unicodedata
from dataclasses import dataclass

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
    "m/s mps ms ms-1 m/sec": 1.0,
    "km/h kmh kph kmph kmh-1 km/hr": 1 / 3.6,
    "mph mi/h": 0.44704,
    "ft/s fps fts": 0.3048,
    "cm/s": 0.01,
    "kn kt knots": 1852 / 3600,
}
_LENGTH = {
    "m meter meters metre metres": 1.0,
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft feet": 0.3048,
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
    "id": {},
}
_QUANTITY_OF_NAME = {quantity: quantity for quantity in _UNITS} | {
    "timestamp": "time",
    "datetime": "time",
    "velocity": "speed",
    "pos": "position",
    "vehicleid": "id",
    "vehicle": "id",
}
_TITLE = re.compile(
    f"(?P<name>{'|'.join(sorted(_QUANTITY_OF_NAME, key=len, reverse=True))})"
    r"(?P<number>\d{1,9})?(?:[\[({](?P<bracketed>.*)[\])}]|[/,]?(?:in)?(?P<suffix>.*))"
)


@dataclass(frozen=True)
class Column:
    """A column whose title was understood."""

    index: int
    title: str
    quantity: str
    number: int | None  # of the vehicle
    unit: str  # empty if the title names none

    @property
    def factor(self) -> float | None:
        """What turns the column into SI units; None for a unit that is not known."""
        if not self.unit:
            return 1.0
        units = _UNITS[self.quantity].items()
        return next((factor for names, factor in units if self.unit in names.split()), None)

    @property
    def known_units(self) -> str:
        """The units that its quantity may have, for an error message."""
        return ", ".join(names.split()[0] for names in _UNITS[self.quantity])


def parse_title(index: int, title: str) -> Column | None:
    """None for a column of no interest. Case, spaces and underscores do not matter."""
    plain = unicodedata.normalize("NFKC", title).casefold().replace("−", "-")
    plain = re.sub(r"""[\s_#"'.*·^\ufeff\u200b]|(?<=[a-z]{3})-(?!1\W)""", "", plain)
    if not (match := _TITLE.fullmatch(plain)):
        return None
    number = int(match["number"]) if match["number"] else None
    unit = match["bracketed"] or match["suffix"] or ""
    column = Column(index, title.strip(), _QUANTITY_OF_NAME[match["name"]], number, unit)
    # 'speed1_kmh' is a speed, but 'speed1_error' is something else.
    return None if match["suffix"] and column.factor is None else column
