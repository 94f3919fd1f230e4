"""Finds who is ahead of one vehicle of a flow in its lane, and whom it is best to replace."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import check_period
from v2v_sim.recordings.flow import Flow, check_scale
from v2v_sim.recordings.holes import TIME_TOLERANCE
from v2v_sim.recordings.lanes import HORIZON, Network
from v2v_sim.recordings.recording import Candidate, Index, Recording, Survey, Track
from v2v_sim.recordings.sightings import Sightings, lead_changes, line_up
from v2v_sim.recordings.trajectories import DEFAULT_LENGTH, LENGTH_NOTE
from v2v_sim.recordings.wording import quoted, seconds

NEARBY = 150.0  # m; a vehicle whose lead is further away is not following it
MOST_CANDIDATES = 10
_USEFUL_AHEAD = 3  # more vehicles ahead than this make a candidate no better
_ROUTE_EDGES = 40


class Following:
    """Who follows whom in a flow."""

    def __init__(self, flow: Flow) -> None:
        flow = flow.where(~np.isnan(flow.speed) & ~np.isnan(flow.position))
        if not flow.period:
            raise InputError(f"{flow.path}: no vehicle has a speed and a position at two times")
        check_period(flow.path, flow.period)
        check_scale(flow)
        unknown = ~(flow.length >= 0)
        self.flow = replace(
            flow,
            time=(flow.time - flow.start).round(6),
            length=np.where(unknown, DEFAULT_LENGTH, flow.length),
            notes=(*flow.notes, *[LENGTH_NOTE] * bool(unknown.any())),
        )
        self._network = Network(self.flow)

    def chain(self, vehicle: int) -> Recording:
        """The changing chain that this vehicle follows, for as long as the file shows it."""
        flow, name = self.flow, self.flow.names[vehicle]
        self._check_track(vehicle)
        time, speed = (column[flow.rows_of(vehicle)].copy() for column in (flow.time, flow.speed))
        seen = self._sightings(vehicle)
        notes = list(flow.notes)
        if (end := self._end_of_view(vehicle, seen)) < len(time):
            speed[end:] = np.nan
            notes.append(
                f"The last vehicle ahead of {quoted(name)} leaves the recorded road at "
                f"{seconds(time[end - 1])}, so the drive ends there."
            )
        if time[0] > 0:  # an empty first row keeps the file's clock
            time, speed = np.r_[0.0, time], np.r_[np.nan, speed]
            seen = seen._replace(row=seen.row + 1)
        return replace(
            line_up(time, speed, seen),
            name=flow.path.stem,
            description=f"{flow.description}, as seen from vehicle {quoted(name)}",
            synthetic=flow.synthetic,
            notes=tuple(notes),
            ego=name,
        )

    def survey(self) -> Survey:
        """Every vehicle's track, and those that follow the most vehicles for longest."""
        flow = self.flow
        tracks = [
            Track(name, s.time[0], s.time[-1], len(s.time), s.values.min(), s.values.max())
            for name, s in flow.series("speed").items()
            if len(s.time)
        ]
        shortlist = self._ranked(self._rough_scores())[:MOST_CANDIDATES]
        judged = {vehicle: self._judge(vehicle) for vehicle in shortlist}
        best = self._ranked({vehicle: score for vehicle, (score, _) in judged.items()})
        candidates = [judged[vehicle][1] for vehicle in best]
        following = [candidate for candidate in candidates if candidate.following_s]
        return Survey(float(flow.time.max()), tracks, following or candidates)

    def _ranked(self, scores: dict[int, float]) -> list[int]:
        names = self.flow.names
        return sorted(scores, key=lambda k: (-round(scores[k], 3), len(names[k]), names[k]))

    def _rough_scores(self) -> dict[int, float]:
        """As _judge() scores, for all vehicles at once, but blind beyond the end of an edge."""
        flow = self.flow
        stamp = np.rint(flow.time / flow.period).astype(np.int64)
        order = np.lexsort((flow.position, stamp * (flow.lane.max() + 1) + flow.lane))
        stamp, lane, position = stamp[order], flow.lane[order], flow.position[order]
        ahead = np.zeros(len(order))
        for place in range(1, _USEFUL_AHEAD + 1):
            ahead[:-place] += (stamp[place:] == stamp[:-place]) & (lane[place:] == lane[:-place])
        ahead[:-1] *= np.diff(position) < NEARBY + DEFAULT_LENGTH
        lasting = np.where(flow.continues, flow.interval, 0.0)[order]
        scores = np.bincount(flow.vehicle[order], _worth(ahead) * lasting)
        return {vehicle: score for vehicle, score in enumerate(scores.tolist()) if score > 0}

    def _judge(self, vehicle: int) -> tuple[float, Candidate]:
        flow, rows = self.flow, self.flow.rows_of(vehicle)
        time, seen = flow.time[rows], self._sightings(vehicle)
        chain = line_up(time, flow.speed[rows], seen)
        assert chain.occupants is not None
        lasting = np.where(flow.continues[rows], flow.interval[rows], 0.0)
        ahead = np.count_nonzero(chain.occupants[:, :-1], axis=1) * (chain.gap[:, -1] < NEARBY)
        following = float(lasting @ (ahead > 0))
        return float(lasting @ _worth(ahead)), Candidate(
            flow.names[vehicle],
            float(time[0]),
            float(time[self._end_of_view(vehicle, seen) - 1]),
            round(following, 6),
            round(float(lasting @ ahead) / max(following, 1e-9), 3),
            lead_changes(chain.occupants[:, -2]),
        )

    def _check_track(self, vehicle: int) -> None:
        flow, rows = self.flow, self.flow.rows_of(vehicle)
        name = quoted(flow.names[vehicle])
        if not flow.continues[rows].any():
            raise InputError(f"{flow.path}: vehicle {name} has no two samples in a row")
        edge, moved = self._network.edges[flow.lane[rows]], np.diff(flow.position[rows])
        jumps = (moved < -limits.MAX_SETBACK) & flow.continues[rows][:-1] & (np.diff(edge) == 0)
        for row in np.flatnonzero(jumps)[:1]:
            raise InputError(
                f"{flow.path}, line {flow.lines[rows][row + 1]}: vehicle {name} jumps back by "
                f"{-moved[row]:.0f} m; positions must run on along the whole road"
            )

    def _sightings(self, vehicle: int) -> Sightings:
        """Everyone ahead in the vehicle's lane, at each of the vehicle's own times."""
        flow, own = self.flow, self.flow.rows_of(vehicle)
        time = flow.time[own]
        leg, keys, starts, laps = self._corridors(flow.lane[own])
        lanes = len(self._network.edges)

        # Each row of another vehicle serves the times from its own up to that of the next row.
        lasting = np.where(flow.continues, flow.interval, 2 * TIME_TOLERANCE)
        rows = np.flatnonzero((flow.time <= time[-1]) & (flow.time + lasting > time[0]))
        rows = rows[(flow.vehicle[rows] != vehicle) & np.isin(flow.lane[rows], keys % lanes)]
        first = np.searchsorted(time, flow.time[rows] - TIME_TOLERANCE)
        count = np.searchsorted(time, flow.time[rows] + lasting[rows] - TIME_TOLERANCE) - first
        limits.check_samples(int(count.sum()), flow.path)
        at = np.arange(count.sum()) - np.repeat(count.cumsum() - count - first, count)
        rows = np.repeat(rows, count)

        key = leg[at] * lanes + flow.lane[rows]
        found = np.minimum(np.searchsorted(keys, key), len(keys) - 1)
        rows, at, found = (column[keys[found] == key] for column in (rows, at, found))
        position, speed = _between(flow, rows, time[at])
        ahead = starts[found] + position - flow.position[own][at]
        ahead = np.where(ahead > 0, ahead, ahead + laps[leg[at]])
        length = flow.length[rows]
        # One that overlaps the vehicle by more than half is beside it, or a second track of it.
        seen = Sightings(at, flow.vehicle[rows], ahead - length, length, speed)
        return seen.where((ahead > length / 2) & (ahead < HORIZON))

    def _corridors(self, lane: Index) -> tuple[Index, Index, Array, Array]:
        """Each row's leg in one lane; sorted keys of leg and lane ahead, their starts; each lap."""
        changes = np.diff(lane, prepend=-1) != 0
        lanes, edges = lane[changes].tolist(), self._network.edges[lane[changes]].tolist()
        starts: dict[int, float] = {}
        laps = []
        for leg, first in enumerate(lanes):
            coming = edges[leg : leg + _ROUTE_EDGES]
            route = tuple(b for a, b in pairwise(coming) if a != b)
            corridor = self._network.corridor(first, route)
            offset = leg * len(self._network.edges)
            starts |= {offset + k: start for k, start in sorted(corridor.starts.items())}
            laps.append(corridor.lap)
        return (
            changes.cumsum() - 1,
            np.array([*starts]),
            np.array([*starts.values()]),
            np.array(laps),
        )

    def _end_of_view(self, vehicle: int, seen: Sightings) -> int:
        """How many of its rows count. An empty lane is not clear where the cameras' view ends."""
        flow, own = self.flow, self.flow.rows_of(vehicle)
        time, speed = flow.time[own], flow.speed[own]
        last = int(seen.row.max(initial=0))
        if not 0 < last < len(time) - 1:
            return len(time)
        final = seen.where(seen.row == last)
        is_gone = flow.time[flow.firsts[final.vehicle + 1] - 1] < time[last + 1]
        still_driven = speed[last:-1] @ np.diff(time[last:])
        view = final.distance + final.length + 2 * flow.period * final.speed + 10
        return last + 1 if is_gone.all() and still_driven <= view.max() else len(time)


def _between(flow: Flow, rows: Index, time: Array) -> tuple[Array, Array]:
    """Positions and speeds at times between these rows and the same vehicles' next."""
    elapsed, after = time - flow.time[rows], np.minimum(rows + 1, len(flow.time) - 1)
    share = elapsed / flow.interval[rows]
    speed = flow.speed[rows] + share * (flow.speed[after] - flow.speed[rows])
    moved = share * (flow.position[after] - flow.position[rows])
    same_lane = flow.lane[after] == flow.lane[rows]
    return flow.position[rows] + np.where(same_lane, moved, elapsed * speed), speed


def _worth(ahead: Array) -> Array:
    """What a second with this many vehicles ahead is worth. With none, it is worth a little."""
    return np.minimum(ahead, _USEFUL_AHEAD) + 0.01
