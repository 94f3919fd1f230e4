"""Tables with one row a time stamp and columns for each vehicle."""

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Channel, Series, check_times
from v2v_sim.recordings.tables.header import Column
from v2v_sim.recordings.tables.speed_unit import check_change, check_magnitude, check_marking
from v2v_sim.recordings.tables.table import Table


def read_wide(table: Table, gap_columns: dict[int, Column]) -> tuple[Channel, Channel]:
    """Each vehicle's speed and gap."""
    speed_columns = table.numbered("speed")
    if not speed_columns and (lone := table.column("speed")):
        speed_columns = {1: lone}
    limits.check_vehicles(max([*speed_columns, *gap_columns]), table.header_place)
    for column in (speed_columns.get(0), gap_columns.get(0)):
        if column:
            raise InputError(
                f"{table.header_place}: column '{column.title}': vehicles count from 1, in front"
            )
    if 1 in gap_columns and max(gap_columns) < max(speed_columns):
        raise InputError(
            f"{table.header_place}: gapK is from vehicle K to the one ahead of it, "
            "so the first gap column is gap2, not gap1"
        )
    lines, time, values = table.read([*speed_columns.values(), *gap_columns.values()])

    repeated = np.r_[False, time[1:] == time[:-1]]
    for cells in values:
        repeated[1:] &= (cells[1:] == cells[:-1]) | (np.isnan(cells[1:]) & np.isnan(cells[:-1]))
    if repeated.any():
        table.notes.append(f"Repeated rows are left out, first on line {lines[repeated][0]}.")
    blank = np.logical_and.reduce([np.isnan(cells) for cells in (time, *values)])
    if not (keep := ~(repeated | blank)).all():
        lines, time, values = lines[keep], time[keep], [cells[keep] for cells in values]

    series = [Series(time, cells, lines) for cells in values]
    speed = dict(zip(speed_columns, series, strict=False))
    gap = dict(zip(gap_columns, series[len(speed) :], strict=True))
    check_times(table.path, series[0])
    check_marking(table, speed_columns.values())
    for vehicle, column in speed_columns.items():
        check_magnitude(table, column, speed[vehicle])
    for vehicle, column in speed_columns.items():
        if vehicle in gap and vehicle - 1 in speed:
            with np.errstate(all="ignore"):
                closing = speed[vehicle - 1].values - speed[vehicle].values
            check_change(table, column, closing, gap[vehicle])
    return speed, gap
