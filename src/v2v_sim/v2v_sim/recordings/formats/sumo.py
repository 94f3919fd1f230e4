"""The floating-car data that SUMO writes with --fcd-output, for one lane over any edges."""

from array import array
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TextIO
from xml.parsers import expat

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits, trajectories
from v2v_sim.recordings.assembly import Series, assemble, check_times, check_values
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.cells import CellError, Times
from v2v_sim.recordings.wording import quoted

_ROOT = "fcd-export"
_CHUNK_CHARACTERS = 1 << 20


@dataclass
class _Track:
    first_lane: str
    lane: str
    lane_start: float = 0.0  # m from the start of the first lane; `pos` restarts on every edge
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    samples: "array[float]" = field(default_factory=lambda: array("d"))  # time, speed, position


def matches(head: str) -> bool:
    """Whether the start of a text looks like XML."""
    return head.lstrip().startswith("<")


def read(path: Path, text: TextIO) -> Recording:
    """The recording that the open file holds. The path is for messages."""
    parser = _Parser(path)
    parser.parse(text)
    lane_starts = _lane_starts(path, parser.lanes, parser.links)
    speed, position = {}, {}
    for name, track in parser.tracks.items():
        time, speeds, positions = np.frombuffer(track.samples).reshape(-1, 3).T
        speed[name] = Series(time, speeds, np.frombuffer(track.lines, np.int64))
        position[name] = replace(speed[name], values=positions + lane_starts[track.first_lane])
        check_times(path, speed[name])
        check_values(path, position[name], "position", quoted(name))
    order, gap = trajectories.chain_by_position(path, position, {})
    return assemble(
        path,
        {place: speed[name] for place, name in enumerate(order, 1)},
        {place: gap[name] for place, name in enumerate(order, 1) if name in gap},
        description=f"Synthetic traffic, simulated by SUMO: {path.name}",
        notes=[trajectories.LENGTH_NOTE, *trajectories.numbering_notes(order)],
        synthetic=True,
    )


class _Parser:
    def __init__(self, path: Path) -> None:
        self.tracks: dict[str, _Track] = {}
        self.lanes: dict[str, str] = {}  # by edge
        self.links: dict[tuple[str, str], float] = {}  # from one lane's start to the next one's
        self._path = path
        self._time = np.nan
        self._clock = Times()
        self._count = 0
        self._expat = expat.ParserCreate()
        self._expat.StartElementHandler = self._root

    def parse(self, text: TextIO) -> None:
        try:
            self._expat.Parse(text.read(_CHUNK_CHARACTERS).lstrip())
            while chunk := text.read(_CHUNK_CHARACTERS):
                self._expat.Parse(chunk)
            self._expat.Parse("", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self._error(f"the XML is truncated or damaged ({cause})") from None
        if not self.tracks:
            raise InputError(f"{self._path}: it holds no vehicles")

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._path}, line {self._expat.CurrentLineNumber}: {cause}")

    def _root(self, tag: str, _: dict[str, str]) -> None:
        if tag != _ROOT:
            raise self._error(f"the XML holds {quoted(tag)}, not SUMO's '{_ROOT}'")
        self._expat.StartElementHandler = self._element

    def _element(self, tag: str, given: dict[str, str]) -> None:
        try:
            if tag == "timestep":
                self._time = float(self._clock.read([given["time"]])[0])
            elif tag == "vehicle":
                self._add(given["id"], given["lane"], float(given["speed"]), float(given["pos"]))
        except KeyError as error:
            raise self._error(f"the {tag} has no attribute {error}") from None
        except InputError:
            raise
        except (ValueError, CellError):
            numbers = "time" if tag == "timestep" else "speed or pos"
            raise self._error(f"the {tag}'s {numbers} is not a number") from None

    def _add(self, name: str, lane: str, speed: float, along_lane: float) -> None:
        track = self.tracks.get(name)
        if track is None:
            track = self.tracks[name] = _Track(lane, lane)
            limits.check_vehicles(len(self.tracks), self._path)
            self._enter(lane)
        elif lane != track.lane:
            self._enter(lane)
            # The file does not give the lane's length, but SUMO moves a car by its new speed.
            time, _, position = track.samples[-3:]
            length = position + speed * (self._time - time) - along_lane - track.lane_start
            track.lane_start += self.links.setdefault((track.lane, lane), length)
            track.lane = lane
        track.samples.extend((self._time, speed, track.lane_start + along_lane))
        track.lines.append(self._expat.CurrentLineNumber)
        self._count += 1
        limits.check_samples(self._count, self._path)

    def _enter(self, lane: str) -> None:
        other = self.lanes.setdefault(lane.rpartition("_")[0] or lane, lane)
        if other != lane:
            raise self._error(
                f"lanes {quoted(other)} and {quoted(lane)} are both used, "
                "but a recording is one lane"
            )


def _lane_starts(
    path: Path, lanes: dict[str, str], links: dict[tuple[str, str], float]
) -> dict[str, float]:
    """Lays the lanes end to end as the vehicles drove them. A ring is cut open."""
    neighbours: dict[str, list[tuple[str, float]]] = {lane: [] for lane in lanes.values()}
    for (before, after), length in links.items():
        neighbours[before].append((after, length))
        neighbours[after].append((before, -length))
    reached = [next(iter(neighbours))]
    starts = {reached[0]: 0.0}
    for lane in reached:
        for other, distance in neighbours[lane]:
            if other not in starts:
                starts[other] = starts[lane] + distance
                reached.append(other)
    for lane in sorted(neighbours.keys() - starts.keys())[:1]:
        raise InputError(
            f"{path}: no vehicle drives between lanes {quoted(reached[0])} and {quoted(lane)}, "
            "but a recording is one lane"
        )
    return starts
