"""What ./ccc says on a machine that it cannot set up: the cause, and the way without ROS."""

import os
import shutil
import subprocess

import pytest

BASICS = [
    "bash",
    "cat",
    "cut",
    "dirname",
    "find",
    "flock",
    "mkdir",
    "readlink",
    "sha256sum",
    "sort",
    "touch",
]


@pytest.fixture
def ccc(repository, tmp_path):
    def call(*tools, machine="x86_64"):
        folder = tmp_path / "bin"
        folder.mkdir()
        for tool in (*BASICS, *tools):
            (folder / tool).symlink_to(shutil.which(tool))
        (folder / "uname").write_text(
            f'#!/bin/sh\n[ "$1" = -s ] && echo Linux || echo Linux {machine}\n'
        )
        (folder / "uname").chmod(0o755)
        environment = {"PATH": str(folder), "SAFE_CCC_HOME": str(tmp_path / "home")}
        done = subprocess.run(
            [repository / "ccc", "sim"], env=environment, capture_output=True, text=True
        )
        assert (done.returncode, done.stdout) == (2, "")
        assert f"offline/bin/pip install {repository} &&" in done.stderr
        return done.stderr

    return call


def test_it_names_the_missing_compiler(ccc):
    assert "sudo apt-get install cmake g++\n" in ccc("make")


def test_it_says_what_to_do_where_there_are_no_wheels(ccc):
    assert "no ROS wheels for Linux aarch64: install ROS 2 Jazzy" in ccc(machine="aarch64")


def test_it_names_the_missing_python(ccc):
    assert "found no Python 3.10 to 3.13" in ccc("cmake", "make", "g++")


@pytest.mark.skipif("SAFE_CCC_ENVIRONMENT" not in os.environ, reason="not started by ./ccc")
def test_exec_keeps_the_folder_the_words_and_the_status(repository, tmp_path):
    script = 'printf "%s|%s" "$PWD" "$0"; exit 7'
    words = [repository / "ccc", "exec", "bash", "-c", script, "a $b"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (7, f"{tmp_path}|a $b")


@pytest.mark.long
def test_the_unity_build_takes_more_services(repository, tmp_path):
    pytest.importorskip("rclpy")
    source = shutil.copytree(repository / "src/safe_ccc_msgs", tmp_path / "source")
    (source / "srv/Bare.srv").write_text("---\n")
    (source / "srv/Wide.srv").write_text("uint8 ONE=1\nGain[] gains\n---\nRadar radar\n")
    unity = "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0"
    for words in (["-S", source, "-B", ".", *unity], ["--build", ".", "--parallel", "2"]):
        done = subprocess.run(["cmake", *words], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
