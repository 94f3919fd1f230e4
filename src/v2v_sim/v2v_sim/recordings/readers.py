"""Opens a recording of any format, which it tells by content and never by name."""

import stat
from pathlib import Path

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import explaining
from v2v_sim.bags import storage
from v2v_sim.recordings import limits
from v2v_sim.recordings.choosing import with_ego
from v2v_sim.recordings.formats import long_table, michigan, openacc, plain_csv, rosbag, sumo
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.naming import Naming, parse_naming
from v2v_sim.recordings.tables.table import Table
from v2v_sim.recordings.unpacking import open_unpacked

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"PAR1": "a Parquet file; save it as CSV, or have SUMO write .csv, .xml or .xml.gz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or name the bag's folder",
    b"#ROSBAG V": "a ROS 1 bag; only ROS 2 bags can be read",
    b"MATLAB 7.3": "a MATLAB 7.3 file; save it again with -v7",
    b"version https://git-lfs": "a Git LFS pointer; get the file itself with 'git lfs pull'",
}


def load_recording(
    path: str | Path, *, ego: str | int | None = None, columns: str | Naming | None = None
) -> Recording:
    """Reads a rosbag, a Michigan .mat, a table of text or SUMO's floating-car data.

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
        _check_no_naming(path, naming)
        return rosbag.read(path.parent if head.startswith(storage.METADATA_KEY) else path, ego)
    with open_unpacked(path) as (text, _):
        is_xml = sumo.matches(text.read(1000))
    with open_unpacked(path) as (text, progress):
        if is_xml:
            _check_no_naming(path, naming)
            return sumo.read(path, text, ego, progress)
        table = Table(path, text, naming, progress)
        if long_table.matches(table):
            return long_table.read(table, ego)
        if openacc.matches(table):
            return openacc.read(table)
        return plain_csv.read(table, ego)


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
