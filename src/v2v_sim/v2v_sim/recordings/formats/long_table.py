"""A table with one row a vehicle and time: time, id, speed, and maybe position, length, gap."""

import math
from dataclasses import replace

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits, trajectories
from v2v_sim.recordings.assembly import Series, assemble, check_times, check_values
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.speed_unit import check_change, check_magnitude, check_marking
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.wording import quoted

ByName = dict[str, Series]


def matches(table: Table) -> bool:
    """Whether the table has an id column, and no speed column for each vehicle."""
    return bool(not table.numbered("speed") and table.column("id"))


def read(table: Table) -> Recording:
    """The recording that the table holds."""
    found = _read_vehicles(table)
    speed, gap = found["speed"], found.get("gap", {})
    if "position" in found:
        length = {name: _first(series) for name, series in found.get("length", {}).items()}
        length = {name: value for name, value in length.items() if value >= 0}
        order, derived = trajectories.chain_by_position(table.path, found["position"], length)
        if not gap and not length.keys() >= set(order[:-1]):
            table.notes.append(trajectories.LENGTH_NOTE)
        gap = gap or derived
    else:
        order = _order_by_name(table, list(speed))
    return assemble(
        table.path,
        {place: speed[name] for place, name in enumerate(order, 1)},
        {place: gap[name] for place, name in enumerate(order, 1) if name in gap},
        description=f"Table {table.path.name}",
        notes=table.notes + trajectories.numbering_notes(order),
    )


def _read_vehicles(table: Table) -> dict[str, ByName]:
    """Each quantity that the table has, for each vehicle."""
    wanted = ("id", "speed", "position", "length", "gap")
    columns = {quantity: column for quantity in wanted if (column := table.column(quantity))}
    lines, time, (codes, *values) = table.read(list(columns.values()))
    for row in np.flatnonzero(np.isnan(codes))[:1]:
        raise InputError(f"{table.path}, line {lines[row]}: the vehicle's id is missing")
    limits.check_vehicles(len(table.labels), table.path)
    given = {q: v for q, v in zip(list(columns)[1:], values, strict=True) if not np.isnan(v).all()}
    if "speed" not in given:
        raise InputError(f"{table.path}: it holds no speeds")
    check_marking(table, [columns["speed"]])

    found: dict[str, ByName] = {quantity: {} for quantity in given}
    for name, rows in trajectories.rows_of_each(codes.astype(np.int64), table.labels).items():
        speed = Series(time[rows], given["speed"][rows], lines[rows])
        check_times(table.path, speed)
        check_magnitude(table, columns["speed"], speed)
        for quantity, cells in given.items():
            found[quantity][name] = replace(speed, values=cells[rows])
            check_values(table.path, found[quantity][name], quantity, quoted(name))
        if "position" in found:
            check_change(table, columns["speed"], speed.values, found["position"][name])
    return found


def _first(series: Series) -> float:
    return float(next(iter(series.values[~np.isnan(series.values)]), math.nan))


def _order_by_name(table: Table, names: list[str]) -> list[str]:
    try:
        return sorted(names, key=float)
    except ValueError:
        if len(names) > 1:
            table.notes.append("Without positions, the vehicle listed first counts as in front.")
        return names
