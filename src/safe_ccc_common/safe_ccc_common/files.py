"""Reading text however it was saved, and writing files that are never left half done."""

import codecs
import io
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from safe_ccc_common.errors import InputError

MAX_TEXT_CHARACTERS = 10_000_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _decode_as_windows(error: UnicodeError) -> tuple[str, int]:
    """Code pages agree on digits and keywords, so a wrong guess can garble only a label."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("v2v_sim.windows", _decode_as_windows)


def _encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


@contextmanager
def explaining(action: str, path: str | Path) -> Iterator[None]:
    """Turns the system's refusal into an InputError such as 'cannot read x: permission denied'."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(f"cannot {action} {path}: {cause[:1].lower()}{cause[1:]}") from error


def decoded(raw: io.BufferedReader) -> TextIO:
    """Streams UTF-8, UTF-16, UTF-32 or a legacy code page, with any line ending as a newline."""
    encoding = _encoding(raw.peek(1024)[:1024])
    errors = "v2v_sim.windows" if encoding == "utf-8-sig" else "replace"
    return io.TextIOWrapper(raw, encoding, errors)


@contextmanager
def open_text(path: str | Path) -> Iterator[TextIO]:
    """A file's text, as decoded() streams it."""
    with explaining("read", path), open(path, "rb") as raw, decoded(raw) as text:
        yield text


def read_text(path: str | Path) -> str:
    """The whole of a small text file, such as a parameter file."""
    with open_text(path) as stream:
        text = stream.read(MAX_TEXT_CHARACTERS + 1)
    if len(text) > MAX_TEXT_CHARACTERS:
        raise InputError(f"{path}: longer than the limit of {MAX_TEXT_CHARACTERS:,} characters")
    return text


def _descriptor(path: Path) -> int | None:
    """/dev/stdout and the like lead to a regular file when the shell redirects them."""
    name = os.path.abspath(path)
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", name):
        return int(numbered[1])
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _is_stream(path: Path) -> bool:
    return path.exists() and (_descriptor(path) is not None or not path.is_file())


def check_folder_writable(folder: Path, target: str | Path) -> None:
    """Raises InputError unless `target` can be created in `folder`."""
    if not folder.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {folder}")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {target}: no permission to write in {folder}")


def check_writable(path: str | Path) -> None:
    """Raises now the InputError that atomic_write would raise after a long run."""
    path = Path(path)
    with explaining("write", path):
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        if not _is_stream(path):
            check_folder_writable(Path(os.path.realpath(path)).parent, path)


def scratch_beside(target: Path) -> Path:
    """An unused hidden name on the target's file system, from which a rename is atomic."""
    return target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")


def atomic_write(path: str | Path, data: str | bytes) -> None:
    """Leaves the old file or the whole new one, whatever happens. Text is written as UTF-8."""
    path = Path(path)
    check_writable(path)
    content = data.encode(errors="replace") if isinstance(data, str) else data
    with explaining("write", path):
        if _is_stream(path):
            # Opened anew, a redirected stream would have a position of its own and be overwritten.
            descriptor = _descriptor(path)
            sys.stdout.flush()
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.write(content)
            return
        target = Path(os.path.realpath(path))
        scratch = scratch_beside(target)
        try:
            with scratch.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
