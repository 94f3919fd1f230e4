import codecs
import os
import subprocess
import sys

import pytest

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write, check_writable, read_text

YAML = "# délai, m/s²\nalpha: 0.4\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a").write_bytes(YAML.replace("\n", newline).encode(encoding))
    assert read_text(tmp_path / "a") == YAML


def test_big_endian_mark(tmp_path):
    (tmp_path / "a").write_bytes(codecs.BOM_UTF16_BE + YAML.encode("utf-16-be"))
    assert read_text(tmp_path / "a") == YAML


def test_unreadable_text_names_the_cause(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a directory"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="longer than the limit"):
        read_text("/dev/zero")


def test_replacing_keeps_the_mode_and_follows_a_link(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    atomic_write(file, b"old")
    file.chmod(0o640)
    link.symlink_to(file)
    atomic_write(link, "né")
    assert link.is_symlink() and file.read_bytes() == "né".encode()
    assert file.stat().st_mode & 0o777 == 0o640


def test_an_interrupted_write_keeps_the_old_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        atomic_write(tmp_path / "a", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_redirected_standard_output_is_written_and_not_replaced(tmp_path):
    code = (
        "from safe_ccc_common.files import *; print(1); atomic_write('/dev/stdout', '2'); print(3)"
    )
    with (tmp_path / "log").open("w") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "1\n23\n"


def test_unwritable_targets_name_the_cause(tmp_path):
    with pytest.raises(InputError, match="there is no folder"):
        check_writable(tmp_path / "absent" / "a")
    with pytest.raises(InputError, match="it is a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="no space left"):
        atomic_write("/dev/full", "text")
