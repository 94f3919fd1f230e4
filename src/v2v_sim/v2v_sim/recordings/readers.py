"""Opens a recording of any format, which it tells by content and never by name."""

import stat
from pathlib import Path

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import explaining
from v2v_sim.bags import storage
from v2v_sim.recordings import limits
from v2v_sim.recordings.egos import with_ego
from v2v_sim.recordings.formats import michigan
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.naming import Naming, parse_naming

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook; save it as .xlsx or CSV",
    b"PAR1": "a Parquet file; save it as CSV, or have SUMO write .csv, .xml or .xml.gz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or name the bag's folder",
    b"#ROSBAG V": "a ROS 1 bag; only ROS 2 bags can be read",
    b"MATLAB 7.3": "a MATLAB 7.3 file; save it again with -v7",
    b"version https://git-lfs": "a Git LFS pointer; get the file itself with 'git lfs pull'",
}


def load_recording(
    path: str | Path, *, ego: str | int | None = None, columns: str | Naming | None = None
) -> Recording:
    """Reads a rosbag, a table, a workbook, a GPX track, SUMO's output or a Michigan .mat.

    `ego` is the file's own ID of the vehicle to replace. `columns` names a table's columns.
    """
    name = None if ego is None else str(ego)
    recording = _read(Path(path), name, parse_naming(columns))
    return recording if recording.ego else with_ego(recording, name)


def _read(path: Path, ego: str | None, naming: Naming) -> Recording:
    head = _head(path)
    for magic, what in _OTHER_FORMATS.items():
        if head.startswith(magic):
            raise InputError(f"{path}: it is {what}")
    if head.startswith(michigan.MAGIC):
        _check_no_naming(path, naming)
        return michigan.read(path)
    if path.is_dir() or head.startswith((*storage.SUFFIX_OF_MAGIC, storage.METADATA_KEY)):
        from v2v_sim.recordings.formats import rosbag

        _check_no_naming(path, naming)
        return rosbag.read(path.parent if head.startswith(storage.METADATA_KEY) else path, ego)
    return _read_text(path, head, ego, naming)


def _read_text(path: Path, head: bytes, ego: str | None, naming: Naming) -> Recording:
    # Imported here, so that a run on a bag does not wait for them.
    from v2v_sim.recordings.formats import gpx, long_table, openacc, plain_csv, sumo
    from v2v_sim.recordings.tables import readings, workbook
    from v2v_sim.recordings.tables.table import Table
    from v2v_sim.recordings.unpacking import open_unpacked

    def read_table(table: Table) -> Recording:
        if long_table.matches(table):
            return long_table.read(table, ego)
        return openacc.read(table) if openacc.matches(table) else plain_csv.read(table, ego)

    if head.startswith(b"PK") and workbook.matches(path):
        return read_table(workbook.open_table(path, naming))
    with open_unpacked(path) as (text, _):
        start = text.read(4000)
    with open_unpacked(path) as (text, progress):
        if sumo.matches(start):
            _check_no_naming(path, naming)
            if gpx.matches(start):
                return gpx.read(path, text, ego)
            return sumo.read(path, text, ego, progress)
        if readings.matches(start):
            text = readings.pivoted(path, text)
        return read_table(Table(path, text, naming, progress))


def _head(path: Path) -> bytes:
    """The first bytes of a file that may be read; none of a folder."""
    with explaining("read", path):
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return b""
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"cannot read {path}: it is a pipe or a device; save it to a file")
        limits.check_bytes(status.st_size, path)
        with path.open("rb") as file:
            head = file.read(64)
    if not head:
        raise InputError(f"{path}: the file is empty")
    return head


def _check_no_naming(path: Path, naming: Naming) -> None:
    if naming:
        raise InputError(f"{path}: it is no table, so --columns does not apply")
