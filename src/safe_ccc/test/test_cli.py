"""The command line's contracts: options, JSON, trace, exit status and errors."""

import csv
import json
import os
import pty
import signal
import subprocess
import warnings

import numpy as np
import pytest

import safe_ccc
from safe_ccc.cli import main
from safe_ccc.control.status import SOURCES
from safe_ccc.parameters.files import format_parameters, read_parameters
from safe_ccc.sim.options import Options
from safe_ccc_common.errors import InputError

KEYS = [
    *("steps", "duration_s", "energy_kj_per_kg", "brake_energy_kj_per_kg", "mean_gap_m"),
    *("max_gap_m", "min_gap_m", "min_h_m", "unsafe_time_pct", "h_margin_m_s"),
    *("paper_unsafe_time_pct", "paper_h_margin_m", "collision", "rms_jerk_m_s3"),
    *("filter_active_pct", "retunes", "beta", "wall_s", "acc_energy_kj_per_kg", "saving_pct"),
]
COLUMNS = ("time", "gap", "speed", "lead_speed", "h", "accel_desired", "accel_safe", "accel")
CONFIG = "/**:\n  ros__parameters:\n    tau: 1.2  # über\n    gamma: 2\n    beta: [0, 0.5]\n"


def test_json_and_trace_agree(cli, tmp_path):
    figures = cli.json("run", "--to", 30, "--no-retune", "--trace", tmp_path / "trace.csv")
    trace = np.genfromtxt(tmp_path / "trace.csv", delimiter=",", names=True)
    assert list(figures) == KEYS
    assert trace.dtype.names[:8] == COLUMNS
    assert trace.dtype.names[8:] == ("filter_active", "energy_kj_per_kg", "source", "alert")
    with open(tmp_path / "trace.csv", newline="") as file:
        assert {row["source"] for row in csv.DictReader(file)} <= set(SOURCES)
    assert (len(trace), trace["h"].min()) == (figures["steps"], figures["min_h_m"])
    np.testing.assert_allclose(np.diff(trace["speed"]), 0.1 * trace["accel"][:-1], atol=1e-12)


def test_the_summary_states_the_saving_over_acc(cli):
    ours, acc = (
        safe_ccc.run(stop=40, beta=beta).summary["energy_kj_per_kg"]
        for beta in ("0,0.2,0.6", "0.6")
    )
    text = cli("run", "--to", 40, "--beta", "0,0.2,0.6").stdout
    assert f"{100 * (1 - ours / acc):.1f} % less than ACC ({acc:.4f})" in text
    assert "(synthetic)" in text


def test_json_has_no_saving_for_a_few_seconds_and_says_why(cli):
    done = cli("run", "--to", 4, "--no-retune", "--json")
    figures = json.loads(done.stdout)
    assert figures["saving_pct"] is figures["acc_energy_kj_per_kg"] is None
    assert "4 s is too short" in done.stderr


def test_sim_draws_a_progress_bar_on_a_terminal_and_traces_an_alert(cli, tmp_path):
    pytest.importorskip("rclpy")
    ours, theirs = pty.openpty()
    fault = {"fault": "radar_silent", "fault_start": 1, "fault_duration": 1.5}
    words = ["sim", "--to=5", "--no-retune", f"--trace={tmp_path / 'trace.csv'}"]
    words += [f"--set={name}={value}" for name, value in fault.items()]
    subprocess.run([*cli.command, *words], stderr=theirs, stdout=theirs, check=True, timeout=120)
    shown = os.read(ours, 100_000).decode()
    assert "█" in shown
    assert "take over at 1.7 s" in shown
    offline = safe_ccc.run(stop=5, retune=False, set=fault).trace
    with open(tmp_path / "trace.csv", newline="") as file:
        traced = [(row["source"], row["alert"]) for row in csv.DictReader(file)]
    assert traced == list(zip(offline["source"], offline["alert"], strict=True))


def test_a_collision_gives_status_1_and_still_its_results(cli, tmp_path):
    (tmp_path / "wall.csv").write_text("time,speed1,speed2,gap2\n0,0,25,20\n1,0,,\n2,0,,\n3,0,,\n")
    done = cli("run", tmp_path / "wall.csv", "--json", "--trace", tmp_path / "trace.csv")
    assert done.returncode == 1
    assert json.loads(done.stdout)["collision"]
    assert (tmp_path / "trace.csv").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["run", "nowhere.mat"], "nowhere.mat"),
        (["sim", "nowhere.mat"], "nowhere.mat"),
        (["run", "--config", "nowhere.yaml"], "nowhere.yaml"),
        (["run", "--set", "gama=1"], "unknown parameter 'gama'; did you mean gamma?"),
        (["run", "--set", "gamma"], "KEY=VALUE"),
        (["run", "--set", "tau=nan"], "tau must be a number from 0.1 to 5 s"),
        (["run", "--delay", "-1"], "delay must be"),
        (["run", "--beta", "-1,0,0"], "plant-stable"),
        (["run", "--beta", "a,b"], "beta must be"),
        (["run", "--ahead", "0"], "ahead must be"),
        (["run", "--seat", "99"], "99"),
        (["run", "--profile", "bus"], "unknown profile"),
        (["run", "--trace", "/no/such/folder/t.csv"], "no folder"),
        (["sim", "--rate", "0"], "rate must be"),
        (["sim", "--filter-only"], "needs a rate"),
        (["run", "--fast"], "--fast"),
        (["scenarios", "--campaign", "0"], "1 to"),
    ],
)
def test_bad_input_gets_one_line(words, cause, capfd, monkeypatch):
    """In this process, which is quicker. The next test shows the same for a real one."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    status, (printed, complaint) = main(words), capfd.readouterr()
    assert (status, printed, len(complaint.splitlines())) == (2, "", 1)
    assert cause in complaint


def test_an_output_never_replaces_the_recording(cli, tmp_path):
    recording = tmp_path / "drive.csv"
    recording.write_text("time,speed1\n0,10\n1,10\n")
    assert "not overwritten" in cli.error("run", recording, "--trace", recording)
    assert recording.read_text().startswith("time,speed1")


def test_each_source_of_parameters_overrides_those_before_it(tmp_path):
    (tmp_path / "mine.yaml").write_text(CONFIG, encoding="utf-8")
    settings = Options(
        profile="truck", config=tmp_path / "mine.yaml", set={"gamma": "3"}, delay=0.1
    ).settings()
    assert (settings.policy.v_max, settings.barrier.tau, settings.barrier.gamma) == (30, 1.2, 3)
    assert (settings.vehicle.delay, settings.gains.beta) == (0.1, (0, 0.5))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_parameter_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "mine.yaml").write_text(CONFIG, encoding=encoding, newline="\r\n")
    assert read_parameters(tmp_path / "mine.yaml") == {"tau": 1.2, "gamma": 2, "beta": (0, 0.5)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a parameter file"),
        (CONFIG.replace("    tau", "\ttau"), "line 3"),
        (CONFIG.replace("1.2", "1,2"), "tau must be"),
        (CONFIG + "    tau: 2.0\n", "tau is set twice"),
        (CONFIG + "cbf_filter:\n  ros__parameters:\n    tau: 2.0\n", "different values"),
        (CONFIG.replace("1.2", "yes"), "tau must be"),
    ],
)
def test_a_broken_parameter_file_names_its_cause(tmp_path, text, cause):
    (tmp_path / "mine.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_parameters(tmp_path / "mine.yaml")


def test_written_parameters_read_back_exactly(tmp_path):
    values = Options(profile="truck", set={"air_resistance": 1e-5}).settings().values()
    (tmp_path / "all.yaml").write_text(format_parameters(values, "from\nx: 1"), encoding="utf-8")
    assert read_parameters(tmp_path / "all.yaml") == values


def test_errors_beyond_the_filters_bounds_get_a_note(cli):
    assert (
        "needs gap_error of at least 3.00"
        in cli("run", "--to", 5, "--set", "radar_gap_noise=1").stderr
    )
