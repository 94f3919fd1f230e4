"""How lanes join where positions restart on every edge, as far as the vehicles show it."""

from collections.abc import Sequence
from functools import cache
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.flow import Flow

HORIZON = 2000.0  # m ahead within which vehicles are looked for
_HOPS = 3  # a junction has up to two lanes of its own between two edges
_LEAST_RING = 20.0  # m; a smaller disagreement between two ways to a lane is an error of estimate


class Link(NamedTuple):
    """A step that vehicles made from one lane to another."""

    length: float  # m from the first lane's start to the second's
    uses: int


class Corridor(NamedTuple):
    """A lane and those that continue it."""

    starts: dict[int, float]  # m from the first lane's start
    lap: float  # m after which it leads back to the first lane; NaN if it does not


class Network:
    """The links between a flow's lanes."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self.edges = np.zeros(flow.lane.max() + 1, np.int64) if flow.edges is None else flow.edges
        self.links: dict[int, dict[int, Link]] = {}
        self.corridor = cache(self._corridor)
        edge = self.edges[flow.lane]
        self._crossings = np.flatnonzero(np.isfinite(flow.interval[:-1]) & (edge[1:] != edge[:-1]))
        rows = self._crossings
        interval, speed = flow.interval[rows], flow.speed[rows + 1]
        # The file does not give a lane's length, but SUMO moves a car by its new speed.
        length = flow.position[rows] + speed * interval - flow.position[rows + 1]
        reach = (np.maximum(speed, flow.speed[rows]) + 2 * interval) * interval + 5
        driven = flow.position[rows + 1] <= reach  # and not teleported
        order = np.lexsort((flow.lines[rows + 1], flow.time[rows + 1], ~driven))
        steps = flow.lane[rows], flow.lane[rows + 1], length, driven
        for before, after, estimate, use in zip(*(c[order].tolist() for c in steps), strict=True):
            if not isnan(estimate):
                link = self.links.setdefault(before, {}).get(after, Link(estimate, 0))
                self.links[before][after] = link._replace(uses=link.uses + use)

    def along_one_road(self) -> Array | None:
        """Each row's position with the lanes laid end to end, if they form one lane. A ring is cut.

        It is None also if the vehicles then spread over more than a lap, since their order on the
        ring is another one.
        """
        flow = self._flow
        if len(np.unique(self.edges[np.unique(flow.lane)])) < len(np.unique(flow.lane)):
            return None
        starts, lap = self._lane_starts(int(flow.lane[flow.lines.argmin()]))
        lengths = np.zeros(len(flow.lane))
        for row in self._crossings:
            link = self.links.get(flow.lane[row], {}).get(flow.lane[row + 1])
            lengths[row + 1] = link.length if link else nan
        passed, first = lengths.cumsum(), flow.firsts[flow.vehicle]
        offset = starts[flow.lane[first]] + (passed - passed[first])
        if np.isnan(offset).any():
            return None
        position: Array = flow.position + offset
        if lap > _LEAST_RING:
            by_time = np.argsort(flow.time, kind="stable")
            stamps = np.flatnonzero(np.diff(flow.time[by_time], prepend=-np.inf))
            front, last = (f.reduceat(position[by_time], stamps) for f in (np.fmax, np.fmin))
            if (front - last >= lap).any():
                return None
        return position

    def _lane_starts(self, first: int) -> tuple[Array, float]:
        """Each lane's start in m from that of the first, or NaN; and the length of any ring."""
        neighbours: dict[int, list[tuple[int, float]]] = {first: []}
        for before, links in self.links.items():
            for after, link in links.items():
                neighbours.setdefault(before, []).append((after, link.length))
                neighbours.setdefault(after, []).append((before, -link.length))
        starts, reached, lap = np.full(len(self.edges), nan), [first], 0.0
        starts[first] = 0.0
        for lane in reached:
            for other, distance in neighbours[lane]:
                if isnan(starts[other]):
                    starts[other] = starts[lane] + distance
                    reached.append(other)
                lap = max(lap, abs(starts[lane] + distance - starts[other]))
        return starts, lap

    def _corridor(self, first: int, route: tuple[int, ...]) -> Corridor:
        """The lanes ahead of a vehicle on `first`, which will drive over these edges."""
        starts, lap, lane = {first: 0.0}, nan, first
        horizon = HORIZON + max(
            (link.length for link in self.links.get(first, {}).values()), default=0
        )
        while starts[lane] < horizon and (after := self._next(lane, route)) is not None:
            links, start = self.links[lane], starts[lane]
            is_ring = after in starts
            for other, link in links.items():
                # Most vehicles pass a junction's short lanes between two samples.
                if link.length <= links[after].length + 1 and self._passes(other, after, route):
                    starts.setdefault(other, start + link.length)
                    lap = start + link.length if other == first else lap
            if is_ring:
                break
            lane = after
            if (edge := self.edges[lane]) in route[:_HOPS]:
                route = route[route.index(edge) + 1 :]
        return Corridor(starts, lap)

    def _next(self, lane: int, route: Sequence[int]) -> int | None:
        """The lane that most vehicles took next, of those that keep to the route if any does."""
        links = self.links.get(lane, {})
        on_route = ([k for k in links if self._reaches(k, edge, _HOPS)] for edge in route[:_HOPS])
        options = next(filter(None, on_route), links)
        return max(options, key=lambda option: links[option].uses, default=None)

    def _reaches(self, lane: int, edge: int, hops: int) -> bool:
        further = self.links.get(lane, {}) if hops > 1 else {}
        return self.edges[lane] == edge or any(self._reaches(k, edge, hops - 1) for k in further)

    def _passes(self, lane: int | None, goal: int, route: Sequence[int]) -> bool:
        """Whether the way on from a lane leads to `goal` within a junction."""
        for _ in range(_HOPS):
            if lane is None or lane == goal:
                break
            lane = self._next(lane, (self.edges[goal], *route))
        return lane == goal
