"""A table with one row a vehicle and time, such as NGSIM's, highD's and SUMO's."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from unicodedata import normalize

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import Series
from v2v_sim.recordings.choosing import from_flow
from v2v_sim.recordings.egos import as_label
from v2v_sim.recordings.flow import Flow, check_scale, driving_forwards, in_order
from v2v_sim.recordings.formats import sumo
from v2v_sim.recordings.recording import Index, Recording
from v2v_sim.recordings.tables.feet import check_feet
from v2v_sim.recordings.tables.header import Column, plain
from v2v_sim.recordings.tables.layouts import HIGHD, NGSIM
from v2v_sim.recordings.tables.speed_unit import check_change, check_magnitude, check_marking
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import quoted

_WANTED = ("id", "speed", "position", "length", "gap", "lane", "frame", "direction", "site")
_NGSIM_FRAME = 0.1  # s
_NGSIM_CROSS_STREETS = (1, 3)  # eastbound and westbound, whose positions are not along the road
_MOST_PERIODS = 20  # with more, the frames just do not keep to the clock
_VEHICLES_CHECKED = 50  # for their units
_SHORTEST_USUAL_CAR = 2.5  # m


def matches(table: Table) -> bool:
    """Whether the table has an id column, and no speed column for each vehicle."""
    return bool(not table.numbered("speed") and table.column("id"))


def read(table: Table, ego: str | None = None) -> Recording:
    """The recording that the table holds, or the chain of the vehicle `ego`."""
    columns = {quantity: column for quantity in _WANTED if (column := table.column(quantity))}
    flow = _read_flow(table, columns)
    if "position" in columns and _is_sumo(table, columns["position"]):
        flow = sumo.on_edges(in_order(flow), table.labels_of("lane"))
    else:
        flow = driving_forwards(in_order(flow), lower_end=table.layout == HIGHD.name)
    notes = (*flow.notes, *_check_units(table, columns, flow), *table.unused(columns.values()))
    flow = replace(flow, notes=notes)
    # These datasets film a stretch of road, so even one lane of theirs is no platoon.
    return from_flow(flow, ego, may_be_fixed=table.layout not in (NGSIM.name, HIGHD.name))


def _read_flow(table: Table, columns: dict[str, Column]) -> Flow:
    lines, time, values = table.read(list(columns.values()))
    cells = dict(zip(columns, values, strict=True))
    start = float(np.min(time, where=np.isfinite(time), initial=np.inf))
    kept = ~np.logical_and.reduce([np.isnan(column) for column in values])  # else an empty step
    if (
        "direction" in cells
        and (crossing := np.isin(cells["direction"], _NGSIM_CROSS_STREETS)).any()
    ):
        table.notes.append("Vehicles on the cross streets are left out.")
        kept &= ~crossing
    if not kept.all():
        lines, time, cells = lines[kept], time[kept], {q: v[kept] for q, v in cells.items()}
    for row in np.flatnonzero(np.isnan(cells["id"]))[:1]:
        raise InputError(f"{table.path}, line {lines[row]}: the vehicle's id is missing")
    if np.isnan(cells["speed"]).all():
        raise InputError(f"{table.path}: it holds no speeds")
    used, vehicle = np.unique(cells["id"].astype(np.int64), return_inverse=True)
    labels, nothing = table.labels, np.full(len(time), np.nan)
    flow = Flow(
        table.path,
        [labels[code] for code in used],
        lines,
        vehicle,
        time,
        _lanes(table, cells.get("lane", nothing), lines),
        speed=cells["speed"],
        position=cells.get("position", nothing),
        length=cells.get("length", nothing),
        gap=cells.get("gap", nothing),
        start=start,
        knows_lanes=bool(table.labels_of("lane")),
        description=f"Table {table.path.name}"
        + f" in {table.layout}'s layout" * bool(table.layout),
        notes=(*table.notes, *_doubts(table, columns)),
    )
    if table.layout == NGSIM.name:
        return _with_ngsim_periods(flow, cells.get("frame", nothing), cells.get("site", nothing))
    return flow


def _doubts(table: Table, columns: dict[str, Column]) -> Iterator[str]:
    """Notes on what may be a slip of whoever made the table."""
    if "lane" in columns and not table.labels_of("lane"):
        yield f"Column {quoted(columns['lane'].title)} is empty, so all vehicles share one lane."
    spellings: dict[str, str] = {}
    for name in table.labels:
        first = spellings.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if first != name:
            yield f"{quoted(first)} and {quoted(name)} look alike, but count as two vehicles."
            return


def _lanes(table: Table, codes: Array, lines: Index) -> Index:
    """Each row's lane, as the index of its first label. Lanes 1 and 1.0 are the same."""
    labels = [as_label(label) for label in table.labels_of("lane")]
    first = {label: code for code, label in reversed(list(enumerate(labels)))}
    if len(first) <= 1:
        return np.zeros(len(codes), np.int64)
    for row in np.flatnonzero(np.isnan(codes))[:1]:
        raise InputError(f"{table.path}, line {lines[row]}: the vehicle's lane is missing")
    return np.array([first[label] for label in labels])[codes.astype(np.int64)]


def _is_sumo(table: Table, position: Column) -> bool:
    lanes = table.labels_of("lane")
    named_so = all(re.fullmatch(r".+_\d+", lane) for lane in lanes)
    return bool(lanes) and named_so and plain(position.title) in ("pos", "vehiclepos")


def _with_ngsim_periods(flow: Flow, frame: Array, site: Array) -> Flow:
    """One file may hold several sites and periods, each with its own vehicle 1 and lane 1."""
    part = np.nan_to_num(site).astype(np.int64)
    if np.isfinite(frame).all() and np.isfinite(flow.time).all():
        if len(np.unique(flow.time)) < len(np.unique(frame)) / 2:
            note = "Global_Time has been rounded, so the time is taken from Frame_ID."
            time = frame * _NGSIM_FRAME
            flow = replace(flow, time=time, start=time.min(), notes=(*flow.notes, note))
        began, at = np.unique((flow.time - frame * _NGSIM_FRAME).round(), return_inverse=True)
        # Frames count from each period's start. Peachtree's two periods even share their clock.
        period = (np.diff(began, prepend=began[0]) > 2).cumsum()
        if period[-1] < _MOST_PERIODS:
            part += period[at] * (part.max() + 1)
    parts, part = np.unique(part, return_inverse=True)
    if len(parts) == 1:
        return flow
    starts = np.array([flow.time[part == k].min() for k in range(len(parts))])
    keys, vehicle = np.unique(flow.vehicle * len(parts) + part, return_inverse=True)
    pairs = [divmod(key, len(parts)) for key in keys.tolist()]
    uses = Counter(code for code, _ in pairs)
    note = (
        f"It holds {len(parts)} sites or periods, each on its own clock. "
        "An ID that repeats gets @ and the period's number, as in 31@2."
    )
    return replace(
        flow,
        names=[flow.names[code] + f"@{k + 1}" * (uses[code] > 1) for code, k in pairs],
        vehicle=vehicle,
        time=flow.time - starts[part],
        start=0.0,
        lane=flow.lane * len(parts) + part,
        notes=(*flow.notes, note),
    )


def _check_units(table: Table, columns: dict[str, Column], flow: Flow) -> list[str]:
    """Returns notes on what is in doubt."""
    speed, length = columns["speed"], columns.get("length")
    distances = [columns[name] for name in ("position", "length", "gap") if name in columns]
    check_marking(table, [speed])
    notes = []
    if not speed.unit or not (speed.unit_is_assumed or all(c.unit for c in distances)):
        some = flow.where(np.flatnonzero(flow.vehicle < _VEHICLES_CHECKED))
        speeds = dict(islice(some.series("speed").items(), _VEHICLES_CHECKED))
        positions = some.series("position")
        for name, series in speeds.items():
            check_change(table, speed, series.values, positions[name], (), distances)
        followed = [(some.gap, some.speed)]
        notes = check_feet(table, [speed, *distances], list(speeds.values()), followed, flow.length)
    check_magnitude(table, speed, Series(flow.time, flow.speed, flow.lines))
    if speed.named:
        check_scale(flow)
    # A copy in metres that kept NGSIM's titles is consistent in itself. Only its cars give it away.
    known = flow.length[flow.length > 0]
    if length and length.unit_is_assumed and len(known) and np.median(known) < _SHORTEST_USUAL_CAR:
        option = table.option({speed: "m/s", **dict.fromkeys(distances, "m")})
        raise InputError(
            f"{table.header_place}: {quoted(length.title)} is too short to be in feet; if all "
            f"is in metres, add {option}"
        )
    return notes
