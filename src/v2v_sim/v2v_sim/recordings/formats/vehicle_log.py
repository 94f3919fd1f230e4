"""A table of one vehicle's speed: a drive to follow, or with a radar's gap the traffic it met."""

import re
from dataclasses import replace

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import CLEAR, TARGET
from v2v_sim.bags.sensor_messages import RADAR
from v2v_sim.recordings import rebuilding
from v2v_sim.recordings.assembly import (
    MAX_PERIOD,
    Series,
    assemble,
    check_times,
    check_values,
    select,
)
from v2v_sim.recordings.holes import MAX_INTERPOLATED, resample
from v2v_sim.recordings.kinematics import is_near
from v2v_sim.recordings.rebuilding import Samples
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables import speed_unit
from v2v_sim.recordings.tables.feet import check_feet
from v2v_sim.recordings.tables.gaps import GapFinder
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.tables.wide import Cells, tidied
from v2v_sim.recordings.wording import quoted, seconds

_OF_THE_LEAD = ("relativespeed", "leadspeed")
_FARTHEST = 250.0  # m; radars write 252, 255 or 999 when they see nothing
_LEAST_CEILING = 100.0  # m; or they write their range
_MOST_MISSED = 8  # samples in a row
_LIKE_A_GAP = re.compile(r"gap|spacing|headway|radar|'(?:range|dist)\w*\W*(?:m|ft)?\W*'", re.I)
_FEW_STRAYS = 0.05  # of the rows


def matches(table: Table) -> bool:
    """Whether the table has one vehicle, whose speed may be called speed1."""
    is_alone = set(table.numbered("speed")) <= {1}
    return is_alone and not (table.numbered("gap") or table.column("trajectory"))


def read(table: Table) -> Recording:
    """The recording that the table holds."""
    best = table.column("speed", 1) or table.column("speed")
    assert best
    others = [c for c in table.all_of("speed") if c.name == best.name and c.rank > best.rank]
    columns = [best, *(replace(column, guessed=True) for column in others)]
    beside = table.all_of("gap", "headway", "acceleration", *_OF_THE_LEAD)
    columns += [column for column in beside if column.number is None and best.number is None]
    lines, time, values = table.read(columns)
    clock, cells, notes = tidied(Series(time, time, lines), dict(zip(columns, values, strict=True)))
    clock, cells = _one_row_a_time(table, clock, cells, notes)
    check_times(table.path, clock)
    column, speed = _own_speed(table, clock, cells, notes)

    other = next((c for c in cells if c.quantity in _OF_THE_LEAD and _is_filled(cells[c])), None)
    own = resample(clock.time, speed.values, clock.time, MAX_INTERPOLATED)
    relative = np.full(len(own), np.nan)
    if other:
        relative = cells[other].clip(-1e3, 1e3) - (own if other.quantity == "leadspeed" else 0)
    speeds = [*filter(None, [other]), column]
    # A radar's relative speed is often in m/s beside an own speed in km/h, but never the reverse.
    is_relative = bool(other and other.quantity == "relativespeed")
    if not (is_relative and column.unit):
        speed_unit.check_marking(table, speeds)
    gap = GapFinder(table, clock.time, cells).find(None, speeds, relative)
    if gap and not _sees(gap.values).any():
        notes.append(f"{quoted(gap.columns[0].title)} never shows a vehicle ahead.")
        gap, other, speeds = None, None, [column]
    used = [*speeds[::-1], *(gap.columns if gap else ())]
    speed_unit.check_magnitude(table, column, speed, () if is_relative else speeds)
    followed = [(gap.values, own)] if gap else []
    notes += check_feet(table, used, [speed], followed, np.empty(0))
    check_values(table.path, speed, "speed", 1)

    description = f"Table {table.path.name}"
    if gap:
        notes += gap.notes
        if other and not column.unit:
            notes.append(f"{quoted(column.title)} names no unit, and is read as m/s.")
        if other and gap.agreement < 0 and is_near(gap.agreement, 1):
            notes.append(f"{quoted(other.title)} is read as a closing speed, as the gap shows.")
            relative = -relative
        radar = _radar(clock.time, gap.values, own, relative, notes)
        recording = rebuilding.rebuild(table.path, Samples(clock.time, speed.values), radar)
        description = f"Traffic rebuilt from a vehicle's own speed and radar, in {table.path.name}"
    elif other:
        notes.append(f"No gap is known. The lead's speed comes from {quoted(other.title)}.")
        lead = replace(clock, values=np.maximum(own + relative, 0.0))
        recording = assemble(table.path, {1: lead, 2: speed}, {})
    else:
        recording = assemble(
            table.path, {1: _bridged(speed, notes) if table.has_dates else speed}, {}
        )
    unused = table.unused(used)
    if unused and not gap and _LIKE_A_GAP.search(unused[0]):
        unused[0] += " If one is the gap to a vehicle ahead, add --columns speed=COLUMN,gap=COLUMN."
    notes = [*table.notes, *notes, *recording.notes, *unused]
    return replace(recording, name=table.path.stem, description=description, notes=tuple(notes))


def _is_filled(values: Array) -> bool:
    return not np.isnan(values).all()


def _one_row_a_time(
    table: Table, clock: Series, cells: Cells, notes: list[str]
) -> tuple[Series, Cells]:
    """A logger may give each reading a row, have a coarse clock, or wait for satellites."""
    assert clock.lines is not None
    with np.errstate(invalid="ignore"):
        latest = np.fmax.accumulate(clock.time)
        behind = latest - clock.time  # a phone sets its clock back a little now and then
    timeless = np.isnan(clock.time) | ((behind > 0) & (behind < MAX_PERIOD) & table.has_dates)
    begins = (clock.time != np.r_[np.nan, latest[:-1]]) & ~timeless
    stray = timeless.copy()
    moment, merged = begins.cumsum() - 1, {}
    for column, values in cells.items():
        rows = np.flatnonzero(~np.isnan(values) & ~timeless)
        merged[column] = np.full(np.count_nonzero(begins), np.nan)
        filled, first = np.unique(moment[rows], return_index=True)
        merged[column][filled] = values[rows[first]]
        stray[rows] |= values[rows] != merged[column][moment[rows]]
    if stray.any():
        if not table.has_dates and stray.mean() > _FEW_STRAYS:
            return clock, cells
        line = clock.lines[stray][0]
        notes.append(f"Rows without a time of their own are left out, first on line {line}.")
    return select(clock, begins), merged


def _own_speed(
    table: Table, clock: Series, cells: Cells, notes: list[str]
) -> tuple[Column, Series]:
    """The best of the speed columns that were really logged, such as OBD's before GPS's."""
    moving = {c: np.count_nonzero(v > 0) for c, v in cells.items() if c.quantity == "speed"}
    column = next(c for c, count in moving.items() if count >= max(moving.values()) / 2)
    if len(moving) > 1:
        notes.append(
            f"The speed is {quoted(column.title)}. Choose another with --columns speed=COLUMN."
        )
    # Phones write -1 while they have no fix.
    speed = replace(clock, values=np.where(cells[column] == -1, np.nan, cells[column]))
    if not _is_filled(speed.values):
        raise InputError(f"{table.path}: it holds no speeds in {quoted(column.title)}")
    for acceleration in (values for c, values in cells.items() if c.quantity == "acceleration"):
        speed_unit.check_acceleration(table, column, speed, acceleration)
    return column, speed


def _bridged(speed: Series, notes: list[str]) -> Series:
    """A phone logs about once a second, and misses some. That need not end its drive."""
    time, values = speed.time[known := ~np.isnan(speed.values)], speed.values[known]
    interval = np.diff(time)
    longest = min(_MOST_MISSED * np.median(interval), MAX_PERIOD) if len(interval) else 0.0
    missed = np.flatnonzero((interval > MAX_INTERPOLATED) & (interval <= longest))
    if not len(missed):
        return speed
    notes.append(f"Intervals of up to {seconds(interval[missed].max())} are interpolated.")
    between = [np.linspace(time[k], time[k + 1], int(interval[k]) + 2)[1:-1] for k in missed]
    filled = np.sort(np.concatenate([time, *between]))
    return Series(filled, np.interp(filled, time, values))


def _sees(gap: Array) -> np.ndarray:
    sees = (gap > 0) & (gap < _FARTHEST)
    ceiling = gap == gap[sees].max(initial=_LEAST_CEILING)
    return sees & ~ceiling if 10 <= np.count_nonzero(ceiling) < np.count_nonzero(sees) else sees


def _radar(time: Array, gap: Array, own: Array, relative: Array, notes: list[str]) -> Samples:
    """The readings that a vehicle's bag would hold."""
    sees = _sees(gap)
    if (blind := ~sees & ~np.isnan(gap)).any():
        notes.append(f"Gaps such as {gap[blind][0]:g} m count as a clear lane.")
    readings = np.zeros(len(time), RADAR)
    readings["status"] = np.where(sees, TARGET, CLEAR)
    readings["gap"], readings["lead_speed"] = gap, own + relative
    if not _is_filled(relative):
        notes.append("The table has no relative speed, so the lead's speed comes from the gap.")
    return Samples(time, readings)
