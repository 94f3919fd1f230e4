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


def test_the_papers_table_comes_out_of_the_graph(cli, michigan):
    figures = cli.json("sim", michigan(5), "--profile", "paper", "--beta", "0,0.3,0.7")
    assert figures["steps"] == 5000
    assert figures["energy_kj_per_kg"] == pytest.approx(4.2354, abs=5e-5)


def test_lockstep_equals_offline_through_noise_and_a_retune_on_busy_cores(spawn):
    options = Options(
        config=share() / "config/realistic.yaml", set={"beta": "0.6,0,0"}, stop=130, seed=3
    )
    offline = run(options.setup())
    assert offline.summary["retunes"] >= 1
    for _ in range(2):
        spawn(sys.executable, "-c", "while True: pass")
    assert_same(run_graph(None, options, SimOptions()), offline)


def test_two_runs_at_once_do_not_hear_each_other(cli, spawn):
    shared = {**os.environ, "ROS_DOMAIN_ID": "42"}
    runs = [("--to", 30, "--beta", beta, "--json") for beta in ("0.6", "0,0.3,0.7")]
    processes = [spawn(*cli.command, "sim", *words, env=shared) for words in runs]
    for words, process in zip(runs, processes, strict=True):
        figures = json.loads(process.communicate(timeout=120)[0])
        assert figures | {"wall_s": 0} == cli.json("run", *words[:-1]) | {"wall_s": 0}


def test_a_dds_profile_in_the_working_folder_is_not_read(outsider, spawn, cli, domain, tmp_path):
    """This one stays on loopback too, but on other ports, where nobody would hear the nodes."""
    ours = (share() / "config/dds_loopback.xml").read_text()
    moved = ours.replace("<rtps>", "<rtps><port><portBase>7500</portBase></port>")
    (tmp_path / "DEFAULT_FASTRTPS_PROFILES.xml").write_text(
        moved.replace("local<", "mine<").replace('"local"', '"mine"')
    )
    plain = {name: value for name, value in os.environ.items() if name not in domain}
    words = "sim", "--no-retune", "--rate", 1, "--domain", domain["ROS_DOMAIN_ID"]
    spawn(*cli.command, *words, cwd=tmp_path, env=plain)
    outsider.wait_for(lambda: outsider.node.count_publishers("/accel_safe"))


def test_scenarios_give_the_same_verdicts_through_the_graph(cli):
    names = "command_silent", "cut_in_too_close"
    assert cli.json("scenarios", *names, "--graph") == cli.json("scenarios", *names)


def test_a_recorded_run_has_every_topic_and_replays_the_same(cli, tmp_path):
    bag = tmp_path / "run"
    recorded = cli.json("sim", "--to", 15, "--record", bag)
    with open_reader(bag) as reader:
        listed = (TOPICS | INPUTS).items()
        assert reader.topics == {"/" + name.lstrip("/"): topic.type for name, topic in listed}
        for topic in ("traffic", "radar", "v2v", "accel_desired", "accel_safe", "filter_status"):
            assert reader.counts[f"/{topic}"] == 150, topic
        assert reader.counts["/controller_status"] == 150
        assert reader.counts["/markers"] > 0
    replayed = cli.json("run", bag)
    assert replayed["steps"] == 150
    assert replayed["energy_kj_per_kg"] == pytest.approx(recorded["energy_kj_per_kg"], abs=1e-9)
    assert "exists already" in cli.error("sim", "--record", bag)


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
