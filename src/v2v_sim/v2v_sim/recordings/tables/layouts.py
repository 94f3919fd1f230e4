"""What the published datasets call their columns. A layout is no more than such a list of names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from v2v_sim.recordings.tables.header import Column, match_title


@dataclass(frozen=True)
class Layout:
    """Maps each of our names to a pattern of plain titles, and to its unit if they name none."""

    name: str
    needed: Mapping[str, str]
    optional: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def columns(self, titles: Sequence[str]) -> list[Column]:
        """The columns that these titles stand for; none unless all that are needed are there."""
        found = []
        for name, pattern in {**self.needed, **self.optional}.items():
            matches = (match_title(k, title, name, pattern) for k, title in enumerate(titles))
            columns = [self._with_unit(name, column) for column in matches if column]
            if not columns and name in self.needed:
                return []
            found += columns
        return found

    def _with_unit(self, name: str, column: Column) -> Column:
        if column.unit or name not in self.units:
            return column
        return replace(column, unit=self.units[name], unit_is_assumed=True)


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
# The EPA's schedules and FASTSim's cycles. Some titles are nothing but a unit.
DRIVE_CYCLE = Layout(
    "drive cycle",
    {
        "time": "(?:test)?time|(?:cyc)?(?=sec)",
        "speed": "(?:target)?speed|(?:cyc)?(?=mp[sh]|kph|km/?h)",
    },
)


def _of_pair(quantity: str, pattern: str) -> dict[str, str]:
    roles = "leader|leading|lead|lv|preceding", "follower|following|follow|fav|fv|ego"
    return {
        f"{quantity}{number}": f"(?:{role})(?:{pattern})|(?:{pattern})(?:{role})"
        for number, role in enumerate(roles, 1)
    }


PAIR = Layout(
    "leader and follower",
    {"time": "time(?:index|stamp)?|t(?![a-z])", **_of_pair("speed", "speed|velocity|vel|v")},
    {
        "gap2": "(?:spatial)?gap",
        "trajectory": "(?:trajectory|traj|pair)(?:id|number|no)?",
        **_of_pair("position", "position|pos"),
        **_of_pair("length", "length"),
    },
)
LAYOUTS = (NGSIM, NGSIM_BY_FRAME, HIGHD, SUMO, PAIR, DRIVE_CYCLE)

_NGSIM_START = (
    "Vehicle_ID Frame_ID Total_Frames Global_Time Local_X Local_Y Global_X Global_Y v_Length "
    "v_Width v_Class v_Vel v_Acc Lane_ID"
)
_NGSIM_ARTERIAL = "O_Zone D_Zone Int_ID Section_ID Direction Movement"
_NGSIM_END = "Preceding Following Space_Headway Time_Headway"
_EPA_HEADER = re.compile(r"\W*(test time,? ?\w+)\W+(target speed,? ?[\w/]+)\W*", re.IGNORECASE)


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
