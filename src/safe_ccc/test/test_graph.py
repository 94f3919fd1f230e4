"""The simulation in lockstep, as real processes over real DDS."""

import json
import os
import signal
import sys
import time

import numpy as np
import psutil
import pytest

pytest.importorskip("rclpy")


from safe_ccc.nodes.topics import INPUTS, TOPICS
from safe_ccc.parameters.profiles import share
from safe_ccc.sim.graph import SimOptions, run_graph
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from v2v_sim.bags.storage import open_reader


def assert_same(graph, offline):
    for name, column in offline.trace.items():
        if name in ("source", "alert"):
            np.testing.assert_array_equal(graph.trace[name], column, name)
        else:
            np.testing.assert_allclose(graph.trace[name], column, rtol=0, atol=1e-9, err_msg=name)
    assert graph.outcome.followed == offline.outcome.followed
    assert graph.outcome.retunes == offline.outcome.retunes
    assert graph.outcome.stops == offline.outcome.stops
    assert graph.outcome.beta == offline.outcome.beta


@pytest.mark.long
def test_the_papers_table_comes_out_of_the_graph(cli, michigan):
    figures = cli.json("sim", michigan(5), "--profile", "paper", "--beta", "0,0.3,0.7")
    assert figures["steps"] == 5000
    assert figures["energy_kj_per_kg"] == pytest.approx(4.2354, abs=5e-5)


@pytest.mark.parametrize(
    ("stop", "retuning", "spinners"),
    [
        (26, {"retune_history": 20, "retune_method": "spectral"}, 0),
        pytest.param(130, {}, 2, marks=pytest.mark.long),
    ],
)
def test_lockstep_equals_offline_through_noise_and_a_retune(spawn, stop, retuning, spinners):
    values = {"beta": "0.6,0,0", **retuning}
    options = Options(config=share() / "config/realistic.yaml", set=values, stop=stop, seed=3)
    offline = run(options.setup())
    assert offline.summary["retunes"] >= 1
    for _ in range(spinners):
        spawn(sys.executable, "-c", "while True: pass")
    assert_same(run_graph(None, options, SimOptions()), offline)


def test_two_runs_at_once_do_not_hear_each_other(cli, spawn):
    shared = {**os.environ, "ROS_DOMAIN_ID": "42"}
    laws = [("--beta", "0.6"), ("--profile", "paper", "--beta", "0,0.3,0.7")]
    runs = [("--to", 10, *law, "--json") for law in laws]
    processes = [spawn(*cli.command, "sim", *words, env=shared) for words in runs]
    for words, process in zip(runs, processes, strict=True):
        figures = json.loads(process.communicate(timeout=120)[0])
        assert figures | {"wall_s": 0} == cli.json("run", *words[:-1]) | {"wall_s": 0}


@pytest.mark.parametrize(
    "name", ["command_silent", pytest.param("cut_in_too_close", marks=pytest.mark.long)]
)
def test_scenarios_give_the_same_verdicts_through_the_graph(cli, name):
    assert cli.json("scenarios", name, "--graph") == cli.json("scenarios", name)


def test_a_recorded_run_has_every_topic_and_replays_the_same(cli, tmp_path):
    bag = tmp_path / "run"
    # More steps than the traffic may run ahead, so that the recorder is met in time for markers.
    recorded = cli.json("sim", "--to", 12, "--record", bag)
    with open_reader(bag) as reader:
        listed = (TOPICS | INPUTS).items()
        assert reader.topics == {"/" + name.lstrip("/"): topic.type for name, topic in listed}
        for topic in ("traffic", "radar", "v2v", "accel_desired", "accel_safe", "filter_status"):
            assert reader.counts[f"/{topic}"] == 120, topic
        assert reader.counts["/controller_status"] == reader.counts["/alert"] == 120
        assert reader.counts["/markers"] > 0
    replayed = cli.json("run", bag)
    assert replayed["steps"] == 120
    assert replayed["energy_kj_per_kg"] == pytest.approx(recorded["energy_kj_per_kg"], abs=1e-9)
    assert "exists already" in cli.error("sim", "--record", bag)


@pytest.fixture
def foreign_dds_profile(outsider, domain, monkeypatch, tmp_path):
    """In the working folder. A graph that read it would use other ports, and go unheard."""
    ours = (share() / "config/dds_loopback.xml").read_text()
    moved = ours.replace("<rtps>", "<rtps><port><portBase>7500</portBase></port>")
    (tmp_path / "DEFAULT_FASTRTPS_PROFILES.xml").write_text(
        moved.replace("local<", "mine<").replace('"local"', '"mine"')
    )
    monkeypatch.chdir(tmp_path)
    for name in domain:
        monkeypatch.delenv(name)


@pytest.mark.usefixtures("foreign_dds_profile")
@pytest.mark.parametrize(
    ("victim", "blow", "status", "message"),
    [
        ("cbf_filter", signal.SIGKILL, 3, "cbf_filter died: killed by SIGKILL"),
        ("plant_sim", signal.SIGSTOP, 3, "the graph stalled"),
        (None, signal.SIGINT, 130, "interrupted"),
        (None, signal.SIGKILL, -signal.SIGKILL, ""),
    ],
)
def test_a_broken_run_ends_and_leaves_no_process(
    driving, node_process, victim, blow, status, message
):
    sim = driving("--no-retune")
    nodes = psutil.Process(sim.pid).children()
    (node_process(sim, victim) if victim else sim).send_signal(blow)
    output, errors = sim.communicate(timeout=60)
    assert (sim.returncode, output) == (status, "")
    assert message in errors
    assert len(errors.splitlines()) == bool(message)
    deadline = time.monotonic() + 10
    while any(node.is_running() and node.status() != psutil.STATUS_ZOMBIE for node in nodes):
        assert time.monotonic() < deadline
        time.sleep(0.1)
