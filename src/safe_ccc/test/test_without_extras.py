"""The commands work with only what rosdep can give: no numba, llvmlite, rosbags or Dask."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

MISSING = ["numba", "llvmlite", "rosbags", "dask", "distributed"]
# Poor gains, and the first search after 20 s.
RETUNED_SOON = "--set=alpha=1", "--set=beta=0.1,0", "--set=retune_history=20"
# The energy search takes seconds without numba, so only `run` makes one unless --long is given.
METHODS = pytest.mark.parametrize(
    "method", ["spectral", pytest.param("energy", marks=pytest.mark.long)]
)


@pytest.fixture(autouse=True)
def failing_imports(tmp_path, monkeypatch):
    """Holds for every Python process that a test starts, the nodes included."""
    code = f"import sys; sys.modules.update(dict.fromkeys({MISSING}))"
    (tmp_path / "sitecustomize.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)


@pytest.fixture
def waves(tmp_path):
    def write(period, duration=25):
        time = np.arange(0, duration, 0.5)
        speeds = [15 + 5 * np.sin(2 * np.pi * (time - 1.5 * k) / period) for k in range(3)]
        path = tmp_path / f"waves_{period}.csv"
        table = np.column_stack([time, *speeds])
        np.savetxt(path, table, "%.3f", ",", header="time,speed1,speed2,speed3", comments="")
        return path

    return write


def test_the_imports_do_fail():
    done = subprocess.run([sys.executable, "-c", "import numba"], capture_output=True, text=True)
    assert "import of numba halted" in done.stderr


def test_run_retunes_and_says_once_how_to_get_the_faster_search(cli, waves):
    done = cli("run", waves(20), *RETUNED_SOON, "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["retunes"] == 1
    assert len([line for line in done.stderr.splitlines() if "numba" in line]) == 1


@METHODS
def test_tune_writes_gains_that_run_takes(cli, waves, tmp_path, method):
    gains, recording = tmp_path / "gains.yaml", waves(8, 8)
    tuned = cli.json("tune", recording, "--method", method, "-o", gains)
    assert cli.json("run", recording, "--config", gains, "--no-retune")["beta"] == tuned["beta"]


@METHODS
def test_study(cli, waves, method):
    done = cli("study", waves(8, 8), waves(6, 6), "--method", method)
    assert done.returncode == 0, done.stderr
    assert "waves_6" in done.stdout


def test_scenarios(cli):
    assert cli.json("scenarios", "stuck_throttle")["passed"] == 1


def test_the_shipped_bags_open(cli):
    assert cli.json("run", "--to", 5)["steps"] == 50


@METHODS
def test_sim_retunes_and_records(cli, waves, tmp_path, method):
    pytest.importorskip("rclpy")
    options = *RETUNED_SOON, f"--set=retune_method={method}", "--record", tmp_path / "bag"
    assert cli.json("sim", waves(20), *options)["retunes"] == 1
    assert cli.json("info", tmp_path / "bag")["duration_s"] == pytest.approx(24.5, abs=0.2)
