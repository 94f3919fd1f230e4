"""The backend on ROS's own library, for reading MCAP and compressed bags without `rosbags`.

That library can crash on a damaged file, logs to standard error, and unpacks a bag beside the
original. So it runs in a process of its own, and is shown the bag in a temporary folder.
"""

import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from v2v_sim.bags import metadata
from v2v_sim.bags.backend import Reader

_WORKER = Path(__file__).with_name("rosbag2_py_worker.py")


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """Opens a bag's folder or a bare storage file."""
    with TemporaryDirectory() as folder:
        source = _mirrored(path, Path(folder)) if path.is_dir() else path
        bag = Reader.of(_answers(source), lambda topics: _answers(source, *topics))
        if not bag.topics and not path.is_dir():  # as Humble sees an unreadable MCAP file
            raise ValueError("no topic can be read")
        yield bag


def _mirrored(bag: Path, folder: Path) -> Path:
    entries = metadata.read(bag)
    for name in set(entries["relative_file_paths"]):
        if name.endswith(".db3"):  # SQLite follows a link, and may put a journal at its end
            shutil.copyfile(bag / name, folder / name)
        else:
            (folder / name).symlink_to((bag / name).absolute())
    # Humble fails on the QoS profiles of newer versions, and reading needs none of their additions.
    for topic in entries["topics_with_message_count"]:
        topic["topic_metadata"]["offered_qos_profiles"] = ""
    metadata.write(
        folder, {"compression_format": "", "compression_mode": "", **entries, "version": 4}
    )
    return folder


def _answers(bag: Path, *topics: str) -> Iterator[Any]:
    command = [sys.executable, str(_WORKER), str(bag), *topics]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as worker:
        assert worker.stdout is not None
        try:
            with suppress(EOFError, pickle.UnpicklingError):
                while isinstance(answer := pickle.load(worker.stdout), tuple):
                    yield answer
                if answer is None:
                    return
                raise ValueError(answer)
            raise ValueError("rosbag2_py crashed on it")
        finally:
            worker.kill()
