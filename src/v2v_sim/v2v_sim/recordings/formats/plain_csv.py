"""The plain table: time, speed1 … speedN, and optionally gap2 … gapN."""

from v2v_sim.recordings.assembly import assemble
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.tables.wide import read_wide


def read(table: Table) -> Recording:
    """The recording that the table holds."""
    speed, gap = read_wide(table, table.numbered("gap"))
    return assemble(
        table.path, speed, gap, description=f"Table {table.path.name}", notes=table.notes
    )
