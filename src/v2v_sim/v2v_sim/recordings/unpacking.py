"""Opens a text that may be compressed, without unpacking it onto the disk."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TextIO

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import decoded, explaining
from v2v_sim.recordings import limits
from v2v_sim.recordings.wording import one_line

_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError)


@contextmanager
def open_unpacked(path: Path) -> Iterator[tuple[TextIO, Callable[[], float]]]:
    """The text, and a function that gives the share of the file that has been read."""
    with explaining("read", path), ExitStack() as stack:
        file = stream = stack.enter_context(path.open("rb"))
        size = max(path.stat().st_size, 1)
        if unpack := next((f for m, f in _UNPACKERS.items() if file.peek(8).startswith(m)), None):
            with _explaining_damage(path):
                packed = stack.enter_context(unpack(path, file))
            stream = io.BufferedReader(_Unpacked(path, packed))
        with decoded(stream) as text:
            yield text, lambda: file.tell() / size


class _Unpacked(io.RawIOBase):
    """Names damage as such, and stops at the limit of size however small the file is."""

    def __init__(self, path: Path, packed: IO[bytes]) -> None:
        self._path, self._packed, self._count = path, packed, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _explaining_damage(self._path):
            data = self._packed.read(len(buffer))
        buffer[: len(data)] = data
        self._count += len(data)
        limits.check_bytes(self._count, f"{self._path}, unpacked")
        return len(data)


@contextmanager
def _explaining_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(
            f"{path}: the compressed file is truncated or damaged ({one_line(error)})"
        ) from None


def _only_member(path: Path, file: IO[bytes]) -> IO[bytes]:
    members = zipfile.ZipFile(file).infolist() if zipfile.is_zipfile(file) else []
    members = [m for m in members if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
    if len(members) != 1:
        raise InputError(
            f"{path}: it is a spreadsheet, or a zip archive that does not hold just one file; "
            "save it as CSV, or unpack it"
        )
    return zipfile.ZipFile(file).open(members[0])


_UNPACKERS: dict[bytes, Callable[[Path, IO[bytes]], Any]] = {
    b"\x1f\x8b": lambda _, file: gzip.open(file),  # noqa: SIM115
    b"BZh": lambda _, file: bz2.open(file),  # noqa: SIM115
    b"\xfd7zXZ": lambda _, file: lzma.open(file),  # noqa: SIM115
    b"PK\x03\x04": _only_member,
}
