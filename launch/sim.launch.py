"""Replays traffic through the whole graph, prints the summary, and ends with the bag."""

from typing import Any

from launch.actions import ExecuteProcess, LogInfo, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessIO

from launch import LaunchDescription
from safe_ccc.configuration_check import configuration_warnings
from safe_ccc.graph import launching
from safe_ccc.graph.definition import NodeSpec
from safe_ccc.graph.launching import BOOLEAN, Argument, Arguments, number
from safe_ccc.parameters.wiring import READY
from safe_ccc.sim.graph import SimOptions, Simulation, prepare_simulation
from safe_ccc.sim.launching import options
from safe_ccc.sim.loop import run
from safe_ccc.sim.summary import describe

ARGUMENTS = {
    "bag": Argument("", "A rosbag or another recording. Default: the first shipped bag."),
    **launching.PARAMETER_ARGUMENTS,
    "beta": Argument("", "The paper's plain law with these gains, as A,B,C."),
    "seat": Argument("", "The vehicle that the ego replaces. Default: the recording's own."),
    "filter": Argument("true", "Clip the command with the barrier.", BOOLEAN),
    "rate": Argument("", "Run at this multiple of real time. Default: lockstep, or 1 for rosbag."),
    "player": Argument(
        "traffic_player",
        "Who plays the bag; rosbag is `ros2 bag play`.",
        ("traffic_player", "rosbag"),
    ),
    "domain": Argument("", "The DDS domain, on loopback. Default: an unused one."),
}
CLOCK_TICKS = 50  # a simulated second
DISCOVERY_DELAY = 4  # s for `ros2 bag play` and the nodes to find each other


def bag_play(simulation: Simulation, rate: float) -> ExecuteProcess:
    command = ["ros2", "bag", "play", str(simulation.bag), "--disable-keyboard-controls"]
    command += ["--clock", str(CLOCK_TICKS * rate), "--rate", str(rate)]
    return ExecuteProcess(
        cmd=[*command, "--delay", str(DISCOVERY_DELAY)],
        additional_env=dict(simulation.graph.environment),
        output="screen",
        on_exit=lambda event, context: (
            launching.fail("ros2 bag play", event.returncode)
            if event.returncode and not context.is_shutdown
            else None
        ),
    )


def once_ready(action: ExecuteProcess) -> RegisterEventHandler:
    cue = READY.encode()
    return RegisterEventHandler(
        OnProcessIO(on_stdout=lambda event: action if cue in event.text else None)
    )


def actions(given: Arguments) -> list[Any]:
    own_player = given["player"] == "traffic_player"
    rate = number(given, "rate", float)
    if rate is None and not own_player:
        rate = 1.0
    chosen = options(
        given,
        beta=given["beta"] or None,
        seat=number(given, "seat"),
        filter=given["filter"] == "true",
    )
    sim = SimOptions(rate=rate, domain=number(given, "domain"), own_player=own_player)
    simulation = launching.until_exit(prepare_simulation(given["bag"] or None, chosen, sim))

    def on_exit(node: NodeSpec, status: int) -> Shutdown:
        if node.name != "sim_recorder" or status:
            launching.fail(node.name, status)
        result = simulation.result()
        print(f"\n{describe(result, run(result.setup.as_acc()))}\n", flush=True)
        if result.summary["collision"]:
            raise RuntimeError("the run ended in a collision")
        return Shutdown(reason="the bag has ended")

    setup, domain = simulation.setup, simulation.graph.environment["ROS_DOMAIN_ID"]
    notes = [
        *setup.traffic.notes,
        *configuration_warnings(setup.settings),
        f"Running in ROS_DOMAIN_ID={domain}",
    ]
    return [
        *(LogInfo(msg=note) for note in notes),
        *([] if own_player else [once_ready(bag_play(simulation, rate))]),
        *launching.node_actions(simulation.graph, on_exit),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, actions)
