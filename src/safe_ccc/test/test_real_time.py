"""The simulation in real time, as real processes over real DDS."""

import json
import sys
import time
from contextlib import contextmanager
from select import select

import numpy as np
import pytest

pytest.importorskip("rclpy")

from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import Traffic

from safe_ccc.graph.supervisor import GraphError, Supervisor
from safe_ccc.parameters.wiring import CLOCKED, READY
from safe_ccc.sim.graph import SimOptions, prepare_simulation, supervise
from safe_ccc.sim.loop import run
from safe_ccc.sim.nodes.sim_recorder import PATIENCE
from safe_ccc.sim.options import Options
from v2v_sim.bags.storage import open_reader

pytestmark = pytest.mark.real_time
PATIENT = {"input_timeout": 2, "clock_tolerance": 1, "command_timeout": 3}  # with a busy machine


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


class Player:
    """Plays a bag's own bytes and a clock, which is all that `ros2 bag play --clock` does."""

    def __init__(self, outsider, simulation):
        self.traffic = outsider.node.create_publisher(Traffic, "traffic", 100)
        self.clock = outsider.node.create_publisher(Clock, "/clock", 10)
        with open_reader(simulation.bag) as bag:
            self.messages = [(t, bytes(data)) for _, t, data in bag.messages(["/traffic"])]
        self.time = self.messages[0][0]

    def tick(self, stamp):
        self.time = stamp
        self.clock.publish(Clock(clock=Time(nanoseconds=stamp).to_msg()))
        time.sleep(0.01)

    def pause_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            self.tick(self.time)

    def play(self, first, last):
        for stamp, data in self.messages[first:last]:
            self.traffic.publish(data)
            for tick in range(stamp, stamp + 10**8, 2 * 10**7):
                self.tick(tick)


@contextmanager
def outside_player(outsider, options):
    """Starts the player on the recorder's cues, as sim.launch.py does."""
    with (
        prepare_simulation(None, options, SimOptions(rate=2, own_player=False)) as simulation,
        Supervisor(simulation.graph._replace(environment={})) as supervisor,
    ):
        cues = supervisor.processes["sim_recorder"].stdout
        assert cues.readline().decode() == READY + "\n"
        player = Player(outsider, simulation)
        outsider.wait_for(player.traffic.get_subscription_count)
        assert not select([cues], [], [], 0.2)[0]
        player.pause_until(lambda: select([cues], [], [], 0)[0])
        assert cues.readline().decode() == CLOCKED + "\n"
        yield player, lambda: supervise(simulation, supervisor)


def test_another_player_gives_our_result_and_may_pause(outsider):
    options = Options(stop=6, retune=False, set=PATIENT)
    with outside_player(outsider, options) as (player, finish):
        player.play(0, 30)
        longer_than_a_stall = time.monotonic() + PATIENCE + 1.5
        player.pause_until(lambda: time.monotonic() > longer_than_a_stall)
        player.play(30, None)
        result, deaths = finish()
    assert (result.summary["steps"], result.outcome.stops, deaths) == (60, [], [])
    offline = run(options.setup())
    np.testing.assert_allclose(result.trace["gap"], offline.trace["gap"], atol=0.5)
    np.testing.assert_allclose(result.trace["speed"], offline.trace["speed"], atol=0.2)


def test_a_clock_that_goes_back_gives_an_error_and_no_result(outsider):
    with outside_player(outsider, Options(stop=6, retune=False)) as (player, finish):
        player.play(0, 10)
        player.play(0, 5)
        with pytest.raises(GraphError, match="the clock went back"):
            finish()


# test_vehicle.py has a controller that falls silent.
@pytest.mark.parametrize(
    "victim", [pytest.param("ccc_controller", marks=pytest.mark.long), "cbf_filter"]
)
def test_killing_a_driving_node_stops_the_vehicle_safely(driving, node_process, tmp_path, victim):
    firm = "--set", "stop_braking=5"
    sim = driving(
        "--rate", 3, "--to", 13, "--no-retune", *firm, "--keep-going", "--trace", tmp_path / "t"
    )
    node_process(sim, victim).kill()
    output, errors = sim.communicate(timeout=120)
    assert (sim.returncode, errors) == (3, f"safe-ccc: {victim} died: killed by SIGKILL\n")
    assert ("command stale" in output) == (victim == "ccc_controller")
    assert safe_trace(tmp_path / "t")["speed"][-1] == 0


def test_a_silent_radar_stops_the_vehicle_safely(cli):
    (row,) = cli.json("scenarios", "radar_silent", "--rate", 3)["scenarios"]
    assert (row["verdict"], row["promised"]) == ("pass", True)


def test_killing_the_optimiser_changes_nothing(driving, node_process, cli, tmp_path):
    words = ["--to", 25, "--set", "retune_history=20", "--set", "retune_method=spectral"]
    words += [word for name, value in PATIENT.items() for word in ("--set", f"{name}={value}")]
    sim = driving("--rate", 5, *words, "--keep-going", "--trace", tmp_path / "graph")
    node_process(sim, "param_optimizer").kill()
    sim.communicate(timeout=120)
    cli.json("run", *words, "--no-retune", "--trace", tmp_path / "offline")
    graph, offline = (safe_trace(tmp_path / name) for name in ("graph", "offline"))
    np.testing.assert_allclose(graph["speed"], offline["speed"], atol=1.0)


@pytest.mark.long
def test_the_example_keeps_a_reckless_controller_safe(repository, spawn):
    example = spawn(sys.executable, repository / "examples/own_controller.py")
    output, errors = example.communicate(timeout=180)
    assert example.returncode == 0, errors
    assert 0 <= float(output.split()[-1]) < 10


@pytest.mark.long  # test_vehicle.py drives up to the same light
def test_the_example_stops_at_a_red_light_and_leaves_on_green(repository, spawn):
    example = spawn(sys.executable, repository / "examples/traffic_light.py")
    output, errors = example.communicate(timeout=180)
    assert example.returncode == 0, output + errors
