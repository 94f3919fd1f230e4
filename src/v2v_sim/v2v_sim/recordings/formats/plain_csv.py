"""A table with columns for each vehicle: our plain one, or a leader and follower."""

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import assemble
from v2v_sim.recordings.egos import longest_of
from v2v_sim.recordings.formats import vehicle_log
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.tables.wide import Rows, WideTable
from v2v_sim.recordings.trajectories import rows_of_each


def read(table: Table, ego: str | None = None) -> Recording:
    """The recording that the table holds. Of several trajectories: `ego`, or else the longest."""
    if vehicle_log.matches(table):
        return vehicle_log.read(table)
    wide = WideTable(table, table.numbered("gap"))
    names = table.labels_of("trajectory")
    if wide.trajectory is None or len(names) < 2:
        return _recording(table, wide, slice(None))
    if np.isnan(wide.trajectory[~np.isnan(wide.time)]).any():
        raise InputError(f"{table.path}: some rows name no trajectory")
    rows = rows_of_each(np.nan_to_num(wide.trajectory).astype(np.int64), names)
    spans = {
        name: float(np.nan_to_num(wide.time[own[-1]] - wide.time[own[0]]))
        for name, own in rows.items()
    }
    ahead = len(table.numbered("speed")) - 1
    return longest_of(
        table.path,
        spans,
        lambda name: _recording(table, wide, rows[name]),
        ego,
        "trajectory",
        ahead,
    )


def _recording(table: Table, wide: WideTable, rows: Rows) -> Recording:
    speed, gap, notes = wide.channels(rows)
    description = f"Table {table.path.name}"
    return assemble(table.path, speed, gap, description=description, notes=table.notes + notes)
