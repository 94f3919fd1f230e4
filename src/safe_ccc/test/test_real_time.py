"""The simulation in real time, as real processes over real DDS."""

import json
import sys
import time

import numpy as np
import pytest

pytest.importorskip("rclpy")

from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import Traffic

from safe_ccc.graph.supervisor import Supervisor
from safe_ccc.parameters.wiring import READY
from safe_ccc.sim.graph import SimOptions, prepare_simulation, supervise
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from v2v_sim.bags.storage import open_reader

pytestmark = pytest.mark.real_time


def safe_trace(path):
    trace = np.genfromtxt(path, delimiter=",", names=True)
    assert trace["h"].min() >= 0
    return trace


def test_the_clock_waits_until_the_nodes_have_found_each_other(outsider, start_sim, node_process):
    """Two nodes take turns to sleep, so that each meets the player but not the other."""
    sim = start_sim("--rate", 3, "--to", 3, "--no-retune", "--json")
    ticks = outsider.collect(Clock, "/clock")

    def wait_until_met(name):
        for node in (name, "traffic_player"):
            outsider.wait_for(lambda node=node: node in outsider.node.get_node_names())
        end = time.monotonic() + 1.5
        outsider.wait_for(lambda: time.monotonic() > end)

    sensors, plant = node_process(sim, "sensor_sim"), node_process(sim, "plant_sim")
    plant.suspend()
    wait_until_met("sensor_sim")
    sensors.suspend()
    plant.resume()
    wait_until_met("plant_sim")
    ticks_while_apart = len(ticks)
    sensors.resume()
    figures = json.loads(sim.communicate(timeout=60)[0])
    assert (ticks_while_apart, figures["steps"]) == (0, 30)


def test_another_player_can_stand_in_for_ours(outsider):
    """Plays the bag's own bytes and a clock, which is all that `ros2 bag play --clock` does."""
    options = Options(stop=8, retune=False)
    traffic = outsider.node.create_publisher(Traffic, "traffic", 100)
    clock = outsider.node.create_publisher(Clock, "/clock", 10)
    with (
        prepare_simulation(None, options, SimOptions(rate=2, own_player=False)) as simulation,
        Supervisor(simulation.graph._replace(environment={})) as supervisor,
        open_reader(simulation.bag) as bag,
    ):
        assert supervisor.processes["sim_recorder"].stdout.readline().decode() == READY + "\n"
        outsider.wait_for(lambda: clock.get_subscription_count() > len(simulation.graph.nodes))
        outsider.wait_for(traffic.get_subscription_count)
        time.sleep(2)  # as the launch file's --delay does
        for _, stamp, data in bag.messages(["/traffic"]):
            traffic.publish(bytes(data))
            for tick in range(stamp, stamp + 10**8, 2 * 10**7):
                clock.publish(Clock(clock=Time(nanoseconds=tick).to_msg()))
                time.sleep(0.01)
        result, deaths = supervise(simulation, supervisor)
    assert (result.summary["steps"], deaths) == (80, [])
    np.testing.assert_allclose(result.trace["gap"], run(options.setup()).trace["gap"], atol=2)


@pytest.mark.parametrize("victim", ["ccc_controller", "cbf_filter"])
def test_killing_a_driving_node_stops_the_vehicle_safely(driving, node_process, tmp_path, victim):
    sim = driving("--rate", 3, "--to", 25, "--no-retune", "--keep-going", "--trace", tmp_path / "t")
    node_process(sim, victim).kill()
    output, errors = sim.communicate(timeout=120)
    assert (sim.returncode, errors) == (3, f"safe-ccc: {victim} died: killed by SIGKILL\n")
    assert ("command stale" in output) == (victim == "ccc_controller")
    assert safe_trace(tmp_path / "t")["speed"][-1] == 0


def test_a_silent_radar_stops_the_vehicle_safely(cli):
    (row,) = cli.json("scenarios", "radar_silent", "--rate", 3)["scenarios"]
    assert (row["verdict"], row["promised"]) == ("pass", True)


def test_killing_the_optimiser_changes_nothing(driving, node_process, cli, tmp_path):
    words = "--to", 35, "--set", "retune_history=20"
    sim = driving("--rate", 3, *words, "--keep-going", "--trace", tmp_path / "graph")
    node_process(sim, "param_optimizer").kill()
    sim.communicate(timeout=120)
    cli.json("run", *words, "--no-retune", "--trace", tmp_path / "offline")
    graph, offline = (safe_trace(tmp_path / name) for name in ("graph", "offline"))
    np.testing.assert_allclose(graph["speed"], offline["speed"], atol=1.0)


def test_the_example_keeps_a_reckless_controller_safe(repository, spawn):
    example = spawn(sys.executable, repository / "examples/own_controller.py")
    output, errors = example.communicate(timeout=180)
    assert example.returncode == 0, errors
    assert 0 <= float(output.split()[-1]) < 10
