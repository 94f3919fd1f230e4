"""Trajectories on any number of lanes: one row for each vehicle and time, as the files have it."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Series, check_clock, check_values
from v2v_sim.recordings.holes import TIME_TOLERANCE, bridge_for
from v2v_sim.recordings.recording import Index
from v2v_sim.recordings.wording import quoted, seconds

ByName = dict[str, Series]

_MEASURED = ("speed", "position", "length", "gap")
_COLUMNS = ("lines", "vehicle", "time", "lane", *_MEASURED)


@dataclass(frozen=True, eq=False)
class Flow:
    """Units are SI, and NaN is no sample. in_order() sorts the rows by vehicle and time."""

    path: Path
    names: list[str]  # the file's own ID for each number in `vehicle`
    lines: Index  # where each row stands in the file
    vehicle: Index
    time: Array  # on the file's clock
    lane: Index
    speed: Array
    position: Array  # of the front bumper, along its lane
    length: Array
    gap: Array
    start: float  # the file's first time, which may be that of an empty step
    knows_lanes: bool = True  # else all that the file says is taken for one lane
    edges: Index | None = None  # each lane's edge, if positions restart on every edge
    description: str = ""
    synthetic: bool = False
    notes: tuple[str, ...] = ()

    def where(self, rows: Index | NDArray[np.bool_]) -> "Flow":
        """The flow with only these rows."""
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    @cached_property
    def firsts(self) -> Index:
        """Each vehicle's first row, and then the number of rows."""
        return np.searchsorted(self.vehicle, np.arange(len(self.names) + 1))

    def rows_of(self, vehicle: int) -> slice:
        """The rows of one vehicle."""
        return slice(self.firsts[vehicle], self.firsts[vehicle + 1])

    def series(self, quantity: str) -> ByName:
        """One quantity of each vehicle, by its name."""
        values, spans = getattr(self, quantity), map(self.rows_of, range(len(self.names)))
        return {
            name: Series(self.time[rows], values[rows], self.lines[rows])
            for name, rows in zip(self.names, spans, strict=True)
        }

    @cached_property
    def interval(self) -> Array:
        """The time in s from each row to the same vehicle's next; infinite after its last."""
        same = self.vehicle[1:] == self.vehicle[:-1]
        return np.append(np.where(same, np.diff(self.time), np.inf), np.inf)

    @cached_property
    def period(self) -> float:
        """The usual time in s between two rows of a vehicle; 0 if none has two."""
        known = self.interval[np.isfinite(self.interval)]
        return round(float(np.median(known)), 6) if len(known) else 0.0

    @cached_property
    def continues(self) -> NDArray[np.bool_]:
        """Whether the vehicle's next row follows without a hole."""
        return self.interval <= bridge_for(self.period) + TIME_TOLERANCE


def in_order(flow: Flow) -> Flow:
    """The flow sorted, without repeated rows, and with its times and distances checked."""
    check_clock(flow.path, Series(flow.time, flow.time, flow.lines))
    flow = flow.where(np.lexsort((flow.time, flow.vehicle)))
    again = np.flatnonzero(flow.interval < 7e-7) + 1
    same = flow.lane[again] == flow.lane[again - 1]
    for values in (getattr(flow, name) for name in _MEASURED):
        same &= np.isclose(values[again], values[again - 1], rtol=0, atol=0, equal_nan=True)
    for row in again[~same][:1]:
        raise InputError(
            f"{flow.path}, line {flow.lines[row]}: time {seconds(flow.time[row])} repeats for "
            f"vehicle {quoted(flow.names[flow.vehicle[row]])}, with other values than on "
            f"line {flow.lines[row - 1]}"
        )
    if len(again):
        note = f"Repeated rows are left out, first on line {flow.lines[again].min()}."
        flow = flow.where(np.delete(np.arange(len(flow.time)), again))
        flow = replace(flow, notes=(*flow.notes, note))
    for quantity in ("position", "length", "gap"):
        check_column(flow, quantity)
    # A speed may yet turn out to be signed or in another unit, which explains only so much.
    if (np.abs(flow.speed) > 10 * limits.MAX_SPEED).any():
        check_column(flow, "speed")
    return flow


def check_column(flow: Flow, quantity: str) -> None:
    """Raises InputError at the first value that no vehicle can have."""
    values = getattr(flow, quantity)
    low, high, _ = limits.range_of(quantity)
    for vehicle in flow.vehicle[(values < low) | (values > high)][:1]:
        name = flow.names[vehicle]
        check_values(flow.path, flow.series(quantity)[name], quantity, quoted(name))


def driving_forwards(flow: Flow, *, lower_end: bool = False) -> Flow:
    """Makes positions grow, and speeds positive, on both sides of the road. Each gets its lanes.

    With `lower_end`, a position is that of whichever end of the vehicle has the smaller one.
    """
    # Jumps and the noise of a standing vehicle must not count.
    reach = np.where(flow.continues, flow.interval, 0.0) * np.abs(flow.speed)
    moved = np.nan_to_num(np.clip(np.append(np.diff(flow.position), 0.0), -reach, reach))
    own, of_lane = np.bincount(flow.vehicle, moved), np.bincount(flow.lane, moved)
    backwards = np.where(
        np.abs(own[flow.vehicle]) > 1.0, own[flow.vehicle] < 0, of_lane[flow.lane] < 0
    )
    signed = backwards & (np.nansum(flow.speed[backwards]) < 0)
    return replace(
        flow,
        lane=np.unique(2 * flow.lane + backwards, return_inverse=True)[1],
        speed=np.where(signed, -flow.speed, flow.speed),
        position=np.where(
            backwards, -flow.position, flow.position + (flow.length if lower_end else 0.0)
        ),
    )


def check_scale(flow: Flow) -> None:
    """Raises InputError unless the vehicles move about as far as their speeds say."""
    rows = np.flatnonzero(flow.continues)
    rows = rows[flow.lane[rows] == flow.lane[rows + 1]]
    claimed = (flow.speed[rows] + flow.speed[rows + 1]) / 2 * flow.interval[rows]
    observed = flow.position[rows + 1] - flow.position[rows]
    known = np.isfinite(claimed) & (observed > -limits.MAX_SETBACK)
    claimed, observed = claimed[known].sum(), observed[known].sum()
    if (
        known.sum() >= 20
        and max(claimed, observed) > 20
        and not 0.7 < observed / max(claimed, 1e-9) < 1.4
    ):
        raise InputError(
            f"{flow.path}: the speeds add up to {claimed:.0f} m where the positions show "
            f"{observed:.0f} m, so a unit or the frame rate is wrong; name the units with --columns"
        )
