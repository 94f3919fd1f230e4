"""A GPX track, as navigators, phones and dashboard cameras write it."""

import re
from math import nan
from pathlib import Path
from typing import TextIO

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Series, assemble
from v2v_sim.recordings.egos import longest_of
from v2v_sim.recordings.formats.xml_text import XmlReader
from v2v_sim.recordings.kinematics import even_times, speed_along
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.cells import CellError, Numbers, Times
from v2v_sim.recordings.wording import quoted, seconds

_RADIUS, _ECCENTRICITY_SQUARED = 6378137.0, 6.69437999014e-3  # of WGS 84
# Devices save a point only when something changes, and none while they stand.
_LONGEST_MOVING, _LONGEST_STANDING = 60.0, 300.0  # s between two points of one drive
_STANDING = 50.0  # m
_LEAST_PAUSE, _CREEPING = 5.0, 0.5  # s and m/s
_DRIVING = 3.0  # m/s
_NOTED_INTERVAL = 3.0  # s


def matches(head: str) -> bool:
    """Whether the start of an XML text is GPX's."""
    return bool(re.search(r"<(\w+:)?gpx[\s>]", head, re.IGNORECASE))


def read(path: Path, text: TextIO, ego: str | None = None) -> Recording:
    """The drive that the open XML holds. Of several: number `ego`, or else the longest."""
    parser = _Parser(path)
    parser.parse(text, lambda: limits.check_samples(len(parser.lines), path))
    points = parser.points()
    points = points[np.isfinite(points[:, :3]).all(axis=1)]
    points = points[np.diff(points[:, 0], prepend=nan).round(3) != 0]
    if len(points) < 2:
        raise InputError(
            f"{path}: it holds no track with times, so it has no speeds; "
            "a planned route will not do, only a recorded track"
        )
    time, place, logged = points[:, 0], _in_metres(points[:, 1], points[:, 2]), points[:, 3]
    interval, step = np.diff(time), np.linalg.norm(np.diff(place, axis=0), axis=1)
    longest = np.where(step < _STANDING, _LONGEST_STANDING, _LONGEST_MOVING)
    parts = np.split(
        np.arange(len(time)), np.flatnonzero((interval < 0) | (interval > longest)) + 1
    )
    drives = {str(k): rows for k, rows in enumerate((p for p in parts if len(p) > 1), 1)}
    if not drives:
        raise InputError(
            f"{path}: its points are over {seconds(_LONGEST_MOVING)} apart or out of order, "
            "so there is no drive to follow"
        )

    def drive(name: str) -> Recording:
        rows = drives[name]
        speed, notes = _speed(time[rows], place[rows], logged[rows])
        if np.isnan(speed.values).all():
            raise InputError(f"{path}: its points are too far apart for their times")
        return assemble(path, {1: speed}, {}, description=f"GPX track {path.name}", notes=notes)

    spans = {name: float(time[rows[-1]] - time[rows[0]]) for name, rows in drives.items()}
    return longest_of(path, spans, drive, ego, "drive") if len(drives) > 1 else drive("1")


def _speed(time: Array, place: Array, logged: Array) -> tuple[Series, list[str]]:
    """The device's own speeds if they fit its positions, and else those of the positions."""
    grid, derived = speed_along(time, place, _LONGEST_STANDING)
    speed, notes = Series(grid, derived), ["The speeds come from the track's positions."]
    interval, step = np.diff(time), np.linalg.norm(np.diff(place, axis=0), axis=1)
    if np.mean(known := (logged >= 0) & (logged < limits.MAX_SPEED)) > 0.9:
        # The last point before a pause may still have a speed.
        paused = np.flatnonzero((interval > _LEAST_PAUSE) & (step < _CREEPING * interval))
        at = np.r_[time[known], time[paused] + 2, time[paused + 1] - 2]
        order, grid = np.argsort(at), even_times(time)
        values = np.interp(grid, at[order], np.r_[logged[known], np.zeros(2 * len(paused))][order])
        moving = derived > _DRIVING  # a slow device's position wanders as fast as it moves
        ratios = np.interp(speed.time[moving], grid, values) / derived[moving]
        ratio = float(np.median(ratios)) if moving.mean() > 0.1 else 1.0
        if abs(ratio - 1) < 0.25:
            speed, notes = Series(grid, values), []
        else:
            notes[0] += f" Its own are {ratio:.1f} times as high, and so not in m/s."
    if (usual := float(np.median(interval))) > _NOTED_INTERVAL:
        notes.append(f"Points are about {seconds(usual)} apart, so brief braking is missed.")
    return speed, notes


def _in_metres(latitude: Array, longitude: Array) -> Array:
    """Points on the ellipsoid, from its centre. A device's elevations are too rough to use."""
    north, east = np.radians(latitude), np.radians(longitude)
    radius = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    level, up = radius * np.cos(north), radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return np.c_[level * np.cos(east), level * np.sin(east), up]


class _Parser(XmlReader):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.lines: list[int] = []
        self._cells: dict[str, list[str]] = {"time": [], "lat": [], "lon": [], "speed": []}
        self._point: dict[str, str] = {}
        self._text: list[str] = []
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end
        self.expat.CharacterDataHandler = self._text.append

    def points(self) -> Array:
        """A row for each: its time, latitude, longitude and speed."""
        columns = []
        for name, cells in self._cells.items():
            try:
                columns.append((Times if name == "time" else Numbers)().read(cells))
            except CellError as error:
                cause = f"the point's {name} {quoted(cells[error.row])} {error}"
                raise InputError(f"{self._path}, line {self.lines[error.row]}: {cause}") from None
        return np.transpose(columns)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._text.clear()
        if _local(tag) == "trkpt":
            self._point = {_local(name): value for name, value in given.items()}

    def _end(self, tag: str) -> None:
        # GPX 1.0 has a speed of its own, and in 1.1 each maker puts one in an extension.
        if (name := _local(tag)) in ("time", "speed"):
            self._point.setdefault(name, "".join(self._text))
        elif name == "trkpt":
            self.lines.append(self.expat.CurrentLineNumber)
            for name, cells in self._cells.items():
                cells.append(self._point.get(name, ""))


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].lower()
