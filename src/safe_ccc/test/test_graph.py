"""The simulation as real processes over real DDS."""

import json
import os
import signal
import sys
import time

import numpy as np
import psutil
import pytest

pytest.importorskip("rclpy")

from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import FilterStatus, Traffic

from safe_ccc.graph.simulation import SimOptions, prepare_simulation
from safe_ccc.graph.supervisor import Supervisor, run_graph, supervise
from safe_ccc.nodes.topics import TOPICS
from safe_ccc.options import Options
from safe_ccc.profiles import share
from safe_ccc.study.loop import run
from v2v_sim.bags.storage import open_reader


def assert_same(graph, offline):
    for name, column in offline.trace.items():
        np.testing.assert_allclose(graph.trace[name], column, rtol=0, atol=1e-9, err_msg=name)
    assert graph.outcome.retunes == offline.outcome.retunes
    assert graph.outcome.stops == offline.outcome.stops
    assert graph.outcome.beta == offline.outcome.beta


def node_process(parent, name):
    (process,) = [p for p in psutil.Process(parent.pid).children() if p.cmdline()[2].endswith(name)]
    return process


@pytest.fixture
def driving(outsider, spawn, cli, domain):
    """Starts `sim`, and returns once the vehicle is under way."""

    def start(*words):
        statuses = outsider.collect(FilterStatus, "filter_status")
        process = spawn(*cli.command, "sim", "--domain", domain["ROS_DOMAIN_ID"], *words)
        outsider.wait_for(lambda: statuses and statuses[-1].header.stamp.sec >= 3)
        return process

    return start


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


def test_scenarios_give_the_same_verdicts_through_the_graph(cli):
    names = "command_silent", "cut_in_too_close"
    assert cli.json("scenarios", *names, "--graph") == cli.json("scenarios", *names)


def test_a_recorded_run_has_every_topic_and_replays_the_same(cli, tmp_path):
    bag = tmp_path / "run"
    cli.json("sim", "--to", 15, "--record", bag)
    with open_reader(bag) as reader:
        assert reader.topics == {"/" + name.lstrip("/"): t.type for name, t in TOPICS.items()}
        for topic in ("traffic", "radar", "v2v", "accel_desired", "accel_safe", "filter_status"):
            assert reader.counts[f"/{topic}"] == 150, topic
        assert reader.counts["/markers"] > 0
    assert cli.json("run", bag, "--seat", 7)["steps"] == 149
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
def test_a_broken_run_ends_and_leaves_no_process(driving, victim, blow, status, message):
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


def test_another_player_can_stand_in_for_ours(outsider):
    """Plays the bag's own bytes and a clock, which is all that `ros2 bag play --clock` does."""
    options = Options(stop=12, retune=False)
    with (
        prepare_simulation(None, options, SimOptions(rate=2, own_player=False)) as simulation,
        Supervisor(simulation.graph._replace(environment={})) as supervisor,
        open_reader(simulation.bag) as bag,
    ):
        traffic = outsider.node.create_publisher(Traffic, "traffic", 100)
        clock = outsider.node.create_publisher(Clock, "/clock", 10)
        outsider.wait_for(lambda: clock.get_subscription_count() > len(simulation.graph.nodes))
        outsider.wait_for(traffic.get_subscription_count)
        time.sleep(1)
        for _, stamp, data in bag.messages(["/traffic"]):
            traffic.publish(bytes(data))
            for tick in range(stamp, stamp + 10**8, 2 * 10**7):
                clock.publish(Clock(clock=Time(nanoseconds=tick).to_msg()))
                time.sleep(0.01)
        result, deaths = supervise(simulation, supervisor)
    assert (result.summary["steps"], deaths) == (120, [])
    np.testing.assert_allclose(result.trace["gap"], run(options.setup()).trace["gap"], atol=2)


def real_time_trace(path):
    trace = np.genfromtxt(path, delimiter=",", names=True)
    assert trace["h"].min() >= 0
    return trace


@pytest.mark.parametrize("victim", ["ccc_controller", "cbf_filter"])
def test_killing_a_driving_node_stops_the_vehicle_safely(driving, tmp_path, victim):
    sim = driving("--rate", 3, "--to", 30, "--no-retune", "--keep-going", "--trace", tmp_path / "t")
    node_process(sim, victim).kill()
    output, errors = sim.communicate(timeout=120)
    assert (sim.returncode, errors) == (3, f"safe-ccc: {victim} died: killed by SIGKILL\n")
    assert ("command stale" in output) == (victim == "ccc_controller")
    assert real_time_trace(tmp_path / "t")["speed"][-1] == 0


def test_a_silent_radar_stops_the_vehicle_safely(cli):
    (row,) = cli.json("scenarios", "radar_silent", "--rate", 3)["scenarios"]
    assert (row["verdict"], row["promised"]) == ("pass", True)


def test_killing_the_optimiser_changes_nothing(driving, cli, tmp_path):
    words = "--to", 35, "--set", "retune_history=20"
    sim = driving("--rate", 3, *words, "--keep-going", "--trace", tmp_path / "graph")
    node_process(sim, "param_optimizer").kill()
    sim.communicate(timeout=120)
    cli.json("run", *words, "--no-retune", "--trace", tmp_path / "offline")
    graph, offline = (real_time_trace(tmp_path / name) for name in ("graph", "offline"))
    np.testing.assert_allclose(graph["speed"], offline["speed"], atol=1.0)


def test_the_example_keeps_a_reckless_controller_safe(repository, spawn):
    example = spawn(sys.executable, repository / "examples/own_controller.py")
    output, errors = example.communicate(timeout=180)
    assert example.returncode == 0, errors
    assert 0 <= float(output.split()[-1]) < 10
