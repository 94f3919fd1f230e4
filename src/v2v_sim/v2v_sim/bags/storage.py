"""Opens bags through whichever library there is, with clear errors and all-or-nothing writing."""

import os
import re
import shutil
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import check_folder_writable, explaining, scratch_beside
from v2v_sim.bags import metadata, with_sqlite3
from v2v_sim.bags.backend import Backend, Message, Reader, Write
from v2v_sim.recordings import limits
from v2v_sim.recordings.wording import one_line

SUFFIX_OF_MAGIC = {b"SQLite format 3\0": ".db3", b"\x89MCAP": ".mcap"}
METADATA_KEY = metadata.KEY.encode()
_MCAP_END = b"\x89MCAP0\r\n"
_STORAGE_NAME = re.compile(r".*\.(db3|mcap)(\.zstd|-wal|-shm)?")
# SQLite is handed paths as URIs, in which these characters mean something else.
_UNSAFE = re.compile(r"[?#%\ud800-\udfff]")


@contextmanager
def open_reader(path: Path) -> Iterator[Reader]:
    """Opens a bag's folder or a bare storage file. Any failure inside counts as damage."""
    suffix = _check_source(path)
    try:
        with _alias(path, suffix) as source, _reading(source, path) as bag:

            def all_messages(topics: Sequence[str]) -> Iterator[Message]:
                count, expected = 0, sum(bag.counts[topic] for topic in topics)
                for message in (
                    bag.messages(topics) if topics else ()
                ):  # to a library, none means all
                    count += 1
                    yield message
                if count < expected:
                    raise ValueError(f"only {count} of its {expected} messages are there")

            yield bag._replace(messages=all_messages)
    except InputError:
        raise
    except Exception as error:  # the libraries have no one type for a damaged file
        raise InputError(f"{path}: the bag is truncated or damaged ({one_line(error)})") from error


def check_bag_target(path: str | Path, *, overwrite: bool = False) -> None:
    """Raises now the InputError that writing a bag to `path` would raise later."""
    target = Path(os.path.realpath(path))
    with explaining("write", path):
        check_folder_writable(target.parent, path)
        if not target.exists() or (target.is_dir() and not any(target.iterdir())):
            return
        if not _holds_only_a_bag(target):
            raise InputError(f"{path} exists and is not just a bag, so it is never replaced")
    if not overwrite:
        raise InputError(f"{path} exists already; --force replaces it")


@contextmanager
def open_writer(
    path: str | Path, topics: Mapping[str, str], *, overwrite: bool = False
) -> Iterator[Write]:
    """Yields `write(topic, nanoseconds, cdr)` for `topics`, which maps names to message types.

    The bag appears at `path` only if the block ends without an exception.
    """
    check_bag_target(path, overwrite=overwrite)
    target = Path(os.path.realpath(path))
    # rosbag2_py cannot be told to write the metadata version that every ROS release reads.
    backend = _with_rosbags() or with_sqlite3
    scratch = scratch_beside(target)
    new, old = scratch / _UNSAFE.sub("_", target.name), scratch / f"{target.name[:40]}.replaced"
    try:
        with explaining("write", path):
            scratch.mkdir()
            with _alias(scratch) as folder, backend.writing(folder / new.name, topics) as write:
                yield write
            check_bag_target(path, overwrite=overwrite)
            if target.exists():
                target.rename(old)
            new.rename(target)
    except sqlite3.Error as error:
        raise InputError(f"cannot write {path}: {one_line(error)}") from error
    finally:
        if os.path.exists(old) and not target.exists():
            old.rename(target)
        shutil.rmtree(scratch, ignore_errors=True)


def _with_rosbags() -> Backend | None:
    try:
        return cast(Backend, import_module("v2v_sim.bags.with_rosbags"))
    except ImportError:
        return None


def _reading(source: Path, shown: Path) -> AbstractContextManager[Reader]:
    if with_sqlite3.can_read(source):  # importing a library takes longer than reading the bag
        return with_sqlite3.reading(source)
    if backend := _with_rosbags():
        return backend.reading(source)
    if find_spec("rosbag2_py"):
        from v2v_sim.bags import with_rosbag2_py

        return with_rosbag2_py.reading(source)
    raise InputError(
        f"{shown}: MCAP and compressed bags need 'pip install rosbags' or ROS's rosbag2_py"
    )


def _check_source(path: Path) -> str:
    """Returns the suffix by which the libraries would recognise a bare file."""
    with explaining("read", path):
        if not path.is_dir():
            return _check_storage(path)
        files = sorted(file for file in path.iterdir() if _STORAGE_NAME.fullmatch(file.name))
        if not (path / metadata.FILE).is_file():
            hint = f"; try {files[0]} itself" if files else ""
            raise InputError(
                f"{path}: this folder is not a rosbag, as it has no {metadata.FILE}{hint}"
            )
        limits.check_bytes(sum(file.stat().st_size for file in files), path)
        for file in files:
            _check_storage(file)
    return ""


def _check_storage(path: Path) -> str:
    with path.open("rb") as file:
        head, size = file.read(18), path.stat().st_size
        file.seek(max(size - len(_MCAP_END), 0))
        tail = file.read()
    suffix = next((s for magic, s in SUFFIX_OF_MAGIC.items() if head.startswith(magic)), "")
    # SQLite would silently read the lost end of its last page as zeros. A page size of 1 is 64 KiB.
    page_size = int.from_bytes(head[16:], "big")
    cut_page = suffix == ".db3" and size % (page_size if page_size > 1 else 1 << 16)
    # rosbag2_py would take the first part of an MCAP file for all of it.
    if cut_page or (suffix == ".mcap" and tail != _MCAP_END):
        raise InputError(f"{path}: the bag is truncated")
    return suffix


def _holds_only_a_bag(path: Path) -> bool:
    index = path / metadata.FILE
    if not (index.is_file() and METADATA_KEY in index.read_bytes()):
        return False
    others = (file for file in path.iterdir() if file != index)
    return all(file.is_file() and _STORAGE_NAME.fullmatch(file.name) for file in others)


@contextmanager
def _alias(path: Path, suffix: str = "") -> Iterator[Path]:
    """The path, or a link to it if its name would confuse the libraries."""
    if path.name.endswith(suffix) and not _UNSAFE.search(str(path)):
        yield path
        return
    with TemporaryDirectory() as folder:
        link = Path(folder, f"bag{suffix}")
        link.symlink_to(path.absolute())
        yield link
