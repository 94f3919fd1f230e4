"""Where senders have driven. Crumbs are kept by place, so they outlive their sender's ID."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import floor, isfinite
from typing import NamedTuple

from safe_ccc.adapters.broadcasts import Broadcast
from safe_ccc.adapters.plane import Pose, turned
from safe_ccc.safety.watchdog import TOP_SPEED

SPACING = 5.0  # m between crumbs
CELL = 16.0  # m, the side of a square of the index
CRUMBS_A_CELL = 24  # the newest are kept
MOST_SENDERS = 2000
SILENCE = 3.0  # s after which an ID is forgotten
ROLLING = 1.0  # m/s; a slower vehicle may be parked at any angle


class Crumb(NamedTuple):
    """A point of a sender's path history, in m, with its direction of travel."""

    position: complex
    direction: complex
    sender: int


@dataclass(slots=True)
class TrackedSender:
    """One ID's state: when it was last heard, in s, and where, in m."""

    heard: float
    position: complex  # where it last left a crumb, or was first heard
    direction: complex | None = None


class Trails:
    """The path histories of all senders, indexed by place."""

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], deque[Crumb]] = {}
        self._senders: dict[int, TrackedSender] = {}

    def __len__(self) -> int:
        """How many crumbs and IDs it holds."""
        return len(self._senders) + sum(map(len, self._cells.values()))

    def follow(self, broadcast: Broadcast, position: complex) -> complex | None:
        """Extends the sender's trail, and returns its direction if that can be told."""
        direction = turned(broadcast.heading) if isfinite(broadcast.heading) else None
        sender = self._senders.get(broadcast.id)
        if sender is None and len(self._senders) >= MOST_SENDERS:
            return direction
        if sender is None or _has_jumped(sender, broadcast.time, position):
            sender = self._senders[broadcast.id] = TrackedSender(broadcast.time, position)
        sender.heard = broadcast.time
        chord = position - sender.position
        moved = abs(chord) >= SPACING
        if direction is None and moved:
            direction = chord / abs(chord)
        if direction and broadcast.speed >= ROLLING and (moved or sender.direction is None):
            end = Pose(position, direction)
            for pose in (*_between(Pose(sender.position, sender.direction or direction), end), end):
                cell = self._cells.setdefault(_cell(pose.position), deque(maxlen=CRUMBS_A_CELL))
                cell.append(Crumb(*pose, broadcast.id))
            sender.position, sender.direction = end
        elif moved:
            sender.position, sender.direction = position, direction
        return direction or sender.direction

    def near(self, point: complex) -> Iterator[Crumb]:
        """Every crumb within half a cell, and some more."""
        x, y = _cell(point - complex(CELL, CELL) / 2)
        for key in (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1):
            yield from self._cells.get(key, ())

    def samples(self) -> Iterator[Crumb]:
        """One crumb of every cell."""
        return (cell[-1] for cell in self._cells.values())

    def forget(self, now: float, centre: complex, reach: float) -> None:
        """Drops silent IDs, and crumbs more than `reach` m from the centre."""
        self._senders = {k: w for k, w in self._senders.items() if abs(now - w.heard) < SILENCE}
        self._cells = {k: c for k, c in self._cells.items() if abs(c[-1].position - centre) < reach}


def _cell(point: complex) -> tuple[int, int]:
    return floor(point.real / CELL), floor(point.imag / CELL)


def _has_jumped(sender: TrackedSender, time: float, position: complex) -> bool:
    elapsed = abs(time - sender.heard)
    return elapsed > SILENCE or abs(position - sender.position) > 2 * SPACING + TOP_SPEED * elapsed


def _between(start: Pose, end: Pose) -> Iterator[Pose]:
    """Fills in the way of a sender that is heard rarely, with a cubic Hermite curve."""
    chord = end.position - start.position
    pieces = round(abs(chord) / SPACING)
    first, last = start.direction * abs(chord), end.direction * abs(chord)
    square, cube = 3 * chord - 2 * first - last, first + last - 2 * chord
    for piece in range(1, pieces):
        t = piece / pieces
        if tangent := first + t * (2 * square + 3 * t * cube):
            position = start.position + t * (first + t * (square + t * cube))
            yield Pose(position, tangent / abs(tangent))
