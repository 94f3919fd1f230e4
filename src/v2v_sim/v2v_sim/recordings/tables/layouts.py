"""What the published datasets call their columns. A layout is no more than such a list of names."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from v2v_sim.recordings.tables.header import Column, match_title, plain

Patterns = Mapping[str, str | tuple[str, ...]]  # for each of our names; of several, the best first


@dataclass(frozen=True)
class Layout:
    """Maps each of our names to a pattern of plain titles, and to its unit if they name none."""

    name: str
    needed: Patterns
    optional: Patterns = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def columns(self, titles: Sequence[str], given: Collection[str] = ()) -> list[Column]:
        """The columns that these titles stand for; none if one is needed, absent and not given."""
        found = []
        for name, patterns in {**self.needed, **self.optional}.items():
            columns = matching(titles, {name: patterns})
            if not columns and name in self.needed and name not in given:
                return []
            found += [self._with_unit(name, column) for column in columns]
        return found

    def _with_unit(self, name: str, column: Column) -> Column:
        if column.unit or name not in self.units:
            return column
        return replace(column, unit=self.units[name], unit_is_assumed=True)


def matching(titles: Sequence[str], wanted: Patterns) -> list[Column]:
    """The columns whose titles fit, each under the first name and pattern that does."""
    found: dict[int, Column] = {}
    for name, patterns in wanted.items():
        for rank, pattern in enumerate([patterns] if isinstance(patterns, str) else patterns):
            for index, title in enumerate(titles):
                if index not in found and (column := match_title(index, title, name, pattern)):
                    found[index] = replace(column, rank=rank)
    return list(found.values())


_NGSIM = {"id": "vehicleid", "position": "localy", "speed": "vvel(?:ocity)?|vehiclevelocity"}
_NGSIM_MORE = {
    "lane": "laneid(?:entification)?",
    "length": "v(?:ehicle)?length",
    "direction": "direction",
    "site": "location",
}
_FEET = {"position": "ft", "speed": "ft/s", "length": "ft"}
NGSIM = Layout(
    "NGSIM",
    {"time": "globaltime", **_NGSIM},
    {"frame": "frameid", **_NGSIM_MORE},
    {"time": "ms", **_FEET},
)
NGSIM_BY_FRAME = Layout(
    "NGSIM", {"time": "frameid", **_NGSIM}, _NGSIM_MORE, {"time": "10hz", **_FEET}
)
# Its x is the lower end of a box along the road, whichever way the vehicle drives.
HIGHD = Layout(
    "highD",
    {"time": "frame", "id": "id", "position": "x", "length": "width", "speed": "xvelocity"},
    {"lane": "laneid"},
    {"time": "25hz", "speed": "m/s"},
)
SUMO = Layout(
    "SUMO",
    {"time": "timesteptime", "id": "vehicleid", "speed": "vehiclespeed", "position": "vehiclepos"},
    {"lane": "vehiclelane"},
    {"speed": "m/s"},
)
DATASETS = (NGSIM, NGSIM_BY_FRAME, HIGHD, SUMO)

_LEADER = "leader|leading|lead|lv|preceding|prec|predecessor|pv|target|l"
_FOLLOWER = "follower|following|follow|foll|fav|fv|ego|own|host|subject|sv|f"
_SPEED, _DISTANCE = "speed|velocity|vel|spd|v", "distance|dist|range"
_TIME = (
    "time|timestamp|datetime",
    "(?:device|test|elapsed|session|log)time|time(?:index|elapsed)|t(?![a-z])|(?:cyc)?(?=sec)",
    "(?:gps|utc|local)time|date/?time|date&time|utc",
)


def _of(role: str, quantity: str) -> str:
    role = f"(?:{role})(?:vehicle|veh|car)?"
    return f"{role}(?:{quantity})|(?:{quantity})(?:of|to)?{role}"


def _of_pair(name: str, *quantities: str) -> Patterns:
    return {
        f"{name}{number}": tuple(_of(role, quantity) for quantity in quantities)
        for number, role in enumerate((_LEADER, _FOLLOWER), 1)
    }


PAIR = Layout(
    "leader and follower",
    {"time": _TIME, **_of_pair("speed", "speed|velocity|vel|v", "spd")},
    {"trajectory": "(?:trajectory|traj|pair)(?:id|number|no)?"},
)
# Drive cycles, and the logs of phones, OBD adapters and cars. Some titles are nothing but a unit.
ONE_VEHICLE = Layout(
    "one vehicle",
    {
        "time": _TIME,
        "speed": (
            r"(?:speed|velocity)(?!\((?:gps|obd)\))",
            _of(_FOLLOWER, _SPEED),
            r"speed\(obd\)|speedobd|(?:obd|vehicle|veh|car|wheel|can)speed(?:sensor)?|vss",
            r"speed\(gps\)|speedgps|(?:gps|gnss|ground|location)speed",
            "targetspeed|(?:cyc)?(?=mp[sh]|kph|km/?h)",
            "vel|v",
        ),
    },
)

# What a table of one or two vehicles may hold besides, whatever its layout. Hints are titles
# that often mean something else, as 'range' does in an electric car and 'distance' in a trip.
_GAP = (
    "(?:spatial|space|net|distance|bumper(?:tobumper)?)?gap(?:distance)?",
    f"(?:net|intervehicle)?spacing|ivs|clearance|{_of(_FOLLOWER, 'gap|spacing')}",
    f"(?:radar|relative|rel|following|gapto)(?:{_DISTANCE}|{_LEADER})|drel",
)
_HEADWAY = r"(?:spatial|space|distance)headway|headwaydistance|headway(?=\W?(?:m|ft)\b)"
_GAP_HINTS = f"{_DISTANCE}|headway|dhw|dx|deltax|d|s"
OF_A_PAIR: Patterns = {"gap2": _GAP, "headway2": _HEADWAY}
HINTS_OF_A_PAIR: Patterns = {
    **_of_pair("position", "position|pos", "x|posx|xpos", "localy|s|distance|dist|location"),
    **_of_pair("lateral", "y|posy|ypos"),
    **_of_pair("length", "length|len|l"),
    "gap2": _GAP_HINTS,
}
OF_A_RADAR: Patterns = {
    "gap": (*_GAP, _of(f"{_LEADER}|object|obj", f"{_DISTANCE}|gap|d")),
    "headway": _HEADWAY,
    "relativespeed": (
        f"(?:radar|lead)?(?:{_of('relative|rel|delta|closing', _SPEED)}|rangerate)",
        f"(?:{_SPEED})diff(?:erence)?|dv",
    ),
    "leadspeed": _of(_LEADER.replace("|target", ""), _SPEED),
}
HINTS_OF_A_RADAR: Patterns = {"gap": _GAP_HINTS, "acceleration": "acceleration|accel|acc"}

_NUMBERED_HINT = re.compile(r"(?:(x)|spacing|headway|distance|dist)([1-9]\d{0,2})")

_NGSIM_START = (
    "Vehicle_ID Frame_ID Total_Frames Global_Time Local_X Local_Y Global_X Global_Y v_Length "
    "v_Width v_Class v_Vel v_Acc Lane_ID"
)
_NGSIM_ARTERIAL = "O_Zone D_Zone Int_ID Section_ID Direction Movement"
_NGSIM_END = "Preceding Following Space_Headway Time_Headway"
_EPA_HEADER = re.compile(r"\W*(test time,? ?\w+)\W+(target speed,? ?[\w/]+)\W*", re.IGNORECASE)


def numbered_hints(titles: Sequence[str]) -> list[Column]:
    """Columns such as x2 and spacing2, which may say where that vehicle is."""
    starts = {k: _NUMBERED_HINT.match(plain(title)) for k, title in enumerate(titles)}
    columns = (
        match_title(k, titles[k], ("position" if start[1] else "gap") + start[2], start[0])
        for k, start in starts.items()
        if start
    )
    return list(filter(None, columns))


def ngsim_titles(cells: Sequence[str]) -> list[str]:
    """The titles that NGSIM's text files leave out, if this is a row of one."""
    for middle in ("", _NGSIM_ARTERIAL):
        titles = f"{_NGSIM_START} {middle} {_NGSIM_END}".split()
        if (
            len(cells) == len(titles)
            and all(re.fullmatch(r"-?[\d.,]+(?:[eE][-+]?\d+)?", cell.strip()) for cell in cells)
            and re.fullmatch(r"\d{10,13}(?:[.,]0*)?|1\.\d+[eE]\+12", cells[3].strip())
        ):
            return titles
    return []


def epa_titles(line: str) -> list[str]:
    """The titles of an EPA schedule, whose header does not use the delimiter of its rows."""
    match = _EPA_HEADER.fullmatch(line)
    return list(match.groups()) if match else []
