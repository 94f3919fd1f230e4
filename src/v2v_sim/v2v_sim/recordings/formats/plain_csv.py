"""A table with columns for each vehicle: our plain one, a drive cycle, or a leader and follower."""

from dataclasses import replace
from functools import partial

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.assembly import assemble
from v2v_sim.recordings.choosing import find_name
from v2v_sim.recordings.recording import Candidate, Recording, Survey
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.tables.wide import Rows, WideTable
from v2v_sim.recordings.trajectories import rows_of_each
from v2v_sim.recordings.wording import quoted


def read(table: Table, ego: str | None = None) -> Recording:
    """The recording that the table holds. Of several trajectories: `ego`, or else the longest."""
    wide = WideTable(table, table.numbered("gap"))
    names = table.labels_of("trajectory")
    if wide.trajectory is None or len(names) < 2:
        return _recording(table, wide, slice(None))
    if np.isnan(wide.trajectory[~np.isnan(wide.time)]).any():
        raise InputError(f"{table.path}: some rows name no trajectory")
    rows = rows_of_each(np.nan_to_num(wide.trajectory).astype(np.int64), names)
    chain_of = partial(_trajectory, table, wide, rows)
    if ego is not None:
        return replace(chain_of(ego), chain_of=chain_of)
    spans = {
        name: np.nan_to_num(wide.time[own[-1]] - wide.time[own[0]]) for name, own in rows.items()
    }
    ahead = float(len(table.numbered("speed")) - 1)
    candidates = [
        Candidate(name, 0.0, span := round(float(spans[name]), 6), span, ahead, 0)
        for name in sorted(spans, key=lambda name: -round(spans[name], 6))[:10]
    ]
    recording = chain_of(candidates[0].id)
    note = (
        f"It holds {len(names)} trajectories, of which the longest, {quoted(recording.ego)}, "
        "is used. Choose another with --ego."
    )
    survey = Survey(candidates[0].to_s, [], candidates)
    return replace(recording, notes=(*recording.notes, note), survey=survey, chain_of=chain_of)


def _trajectory(table: Table, wide: WideTable, rows: dict[str, np.ndarray], ego: str) -> Recording:
    name = list(rows)[find_name(table.path, list(rows), ego, "trajectory")]
    return replace(_recording(table, wide, rows[name]), ego=name)


def _recording(table: Table, wide: WideTable, rows: Rows) -> Recording:
    speed, gap, notes = wide.channels(rows)
    description = f"Table {table.path.name}"
    return assemble(table.path, speed, gap, description=description, notes=table.notes + notes)
