"""Opens a recording of any format, which it tells by content and never by name."""

import stat
from pathlib import Path

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import explaining, open_text
from v2v_sim.bags import storage
from v2v_sim.recordings import limits
from v2v_sim.recordings.formats import long_table, michigan, openacc, plain_csv, rosbag, sumo
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.table import Table

_OTHER_FORMATS = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or name the bag's folder",
    b"#ROSBAG V": "a ROS 1 bag; only ROS 2 bags can be read",
    b"MATLAB 7.3": "a MATLAB 7.3 file; save it again with -v7",
    b"version https://git-lfs": "a Git LFS pointer; get the file itself with 'git lfs pull'",
}


def load_recording(path: str | Path) -> Recording:
    """Reads a rosbag, a Michigan .mat, a table of text or SUMO's floating-car data."""
    path = Path(path)
    with explaining("read", path):
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return rosbag.read(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"cannot read {path}: it is a pipe or a device; save it to a file")
        limits.check_bytes(status.st_size, path)
        with path.open("rb") as file:
            head = file.read(64)
    if not head:
        raise InputError(f"{path}: the file is empty")
    for magic, what in _OTHER_FORMATS.items():
        if head.startswith(magic):
            raise InputError(f"{path}: it is {what}")
    if head.startswith(michigan.MAGIC):
        return michigan.read(path)
    if head.startswith(tuple(storage.SUFFIX_OF_MAGIC)):
        return rosbag.read(path)
    if head.startswith(storage.METADATA_KEY):
        return rosbag.read(path.parent)
    return _read_text(path)


def _read_text(path: Path) -> Recording:
    with open_text(path) as text:
        is_xml = sumo.matches(text.read(1000))
    with open_text(path) as text:
        if is_xml:
            return sumo.read(path, text)
        table = Table(path, text)
        if long_table.matches(table):
            return long_table.read(table)
        if openacc.matches(table):
            return openacc.read(table)
        return plain_csv.read(table)
