"""The metadata.yaml of a bag's folder, for the back ends that have no library to handle it."""

from pathlib import Path, PurePath
from typing import Any, Final

import yaml

FILE = "metadata.yaml"
KEY = "rosbag2_bagfile_information"
VERSION: Final = 8  # 9 stores QoS profiles in a way that Humble cannot read
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read(folder: Path) -> dict[str, Any]:
    """Its entries, with bare file names: some recorders put a folder before them."""
    entries: dict[str, Any] = yaml.load((folder / FILE).read_bytes(), _LOADER)[KEY]
    names = [PurePath(name).name for name in entries["relative_file_paths"]]
    for name in names:
        if not (folder / name).is_file():
            raise ValueError(f"{name} is missing")
    return entries | {"relative_file_paths": names}


def write(folder: Path, entries: dict[str, Any]) -> None:
    """Writes these entries as the folder's metadata."""
    (folder / FILE).write_text(yaml.safe_dump({KEY: entries}), encoding="utf-8")
