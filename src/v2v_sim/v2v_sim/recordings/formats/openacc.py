"""The Open ACC Database of the European Commission's Joint Research Centre, of any campaign."""

import re

from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import assemble
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.tables.wide import read_wide

_VEHICLE_COUNT = re.compile(r"number[_ ]?of[_ ]?vehicles\W+(\d{1,9})", re.IGNORECASE)
_CREDIT = (
    "That database is by the European Commission's Joint Research Centre, "
    "doi:10.2905/JRC.KMH3D00, CC BY 4.0. Only speeds and gaps are kept."
)


def matches(table: Table) -> bool:
    """Whether the table has the database's metadata or its spacing columns."""
    has_metadata = bool(_VEHICLE_COUNT.search(table.preamble))
    is_like_it = has_metadata or bool(table.numbered("ivs"))
    return is_like_it and bool(table.numbered("speed"))


def read(table: Table) -> Recording:
    """The recording that the table holds."""
    count = _VEHICLE_COUNT.search(table.preamble)
    declared = int(count[1]) if count else 0
    limits.check_vehicles(declared, table.path)
    # IVS1, the inter-vehicle spacing between vehicles 1 and 2, is vehicle 2's gap.
    gaps = {k + 1: column for k, column in table.numbered("ivs").items()}
    speed, gap = read_wide(table, table.numbered("gap") or gaps)
    return assemble(
        table.path,
        speed,
        gap,
        description=f"{table.path.name}, in the format of the Open ACC Database. {_CREDIT}",
        notes=table.notes,
        declared_vehicles=declared,
    )
