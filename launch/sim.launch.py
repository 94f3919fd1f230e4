"""Replays traffic through the whole graph, prints the summary, and ends with the bag."""

from os.path import expanduser
from typing import Any

from launch.actions import ExecuteProcess, LogInfo, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessIO

from launch import LaunchDescription
from safe_ccc.control.configuration_check import configuration_warnings
from safe_ccc.graph import launching
from safe_ccc.graph.arguments import (
    PARAMETER_ARGUMENTS,
    Argument,
    Arguments,
    Scope,
    boolean,
    number,
)
from safe_ccc.graph.definition import NodeSpec
from safe_ccc.parameters.wiring import CLOCKED, READY
from safe_ccc.sim.graph import SimOptions, Simulation, prepare_simulation
from safe_ccc.sim.launching import options
from safe_ccc.sim.loop import run
from safe_ccc.sim.summary import describe

ARGUMENTS = {
    "bag": Argument("", "A rosbag or another recording. Default: the first shipped bag."),
    **PARAMETER_ARGUMENTS,
    "beta": Argument("", "The paper's plain law with these gains, as A,B,C."),
    "seat": Argument("", "The vehicle that the ego replaces. Default: the recording's own."),
    "ego": Argument("", "The vehicle to replace, by the file's own ID."),
    "columns": Argument("", "Names for a table's columns, as NAME=COLUMN,..."),
    "filter": Argument("true", "Clip the command with the barrier."),
    "filter_only": Argument("false", "Wait for your own controller. Needs a rate."),
    "rate": Argument("", "Run at this multiple of real time. Default: lockstep, or 1 for rosbag."),
    "player": Argument(
        "traffic_player",
        "Who plays the bag; rosbag is `ros2 bag play`.",
        ("traffic_player", "rosbag"),
    ),
    "domain": Argument("", "The DDS domain, on loopback. Default: an unused one."),
}
CLOCK_TICKS = 50  # a simulated second
RESUME = ["ros2", "service", "call", "/rosbag2_player/resume", "rosbag2_interfaces/srv/Resume"]


def bag_play(simulation: Simulation, rate: float) -> list[RegisterEventHandler]:
    """Starts the player paused, and resumes it once every node has heard its clock.

    Its own --delay will not do: rosbag2 0.26.5 runs the clock meanwhile, and then sets it back.
    """
    graph = simulation.graph
    play = ["ros2", "bag", "play", str(simulation.bag), "--disable-keyboard-controls"]
    play += ["--start-paused", "--clock", str(CLOCK_TICKS * rate), "--rate", str(rate)]
    play += ["--remap", f"/traffic:={graph.namespace.rstrip('/')}/traffic"]

    def on_cue(cue: str, command: list[str]) -> RegisterEventHandler:
        process = ExecuteProcess(
            cmd=command,
            additional_env=dict(graph.environment),
            output="screen",
            on_exit=lambda event, context: (
                launching.fail(" ".join(command[:3]), event.returncode)
                if event.returncode and not context.is_shutdown
                else None
            ),
        )
        return RegisterEventHandler(
            OnProcessIO(on_stdout=lambda event: process if cue.encode() in event.text else None)
        )

    return [on_cue(READY, play), on_cue(CLOCKED, RESUME)]


def actions(given: Arguments, scope: Scope) -> list[Any]:
    own_player = given["player"] == "traffic_player"
    rate = number(given, "rate", float)
    if rate is None and not own_player:
        rate = 1.0
    chosen = options(
        given,
        beta=given["beta"] or None,
        seat=number(given, "seat"),
        ego=given["ego"] or None,
        columns=given["columns"] or None,
        filter=boolean(given, "filter"),
    )
    sim = SimOptions(
        rate=rate,
        domain=number(given, "domain"),
        own_player=own_player,
        own_controller=not boolean(given, "filter_only"),
        namespace=scope.namespace,
    )
    bag = expanduser(given["bag"]) or None
    simulation = launching.until_exit(prepare_simulation(bag, chosen, sim))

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
        *([] if own_player else bag_play(simulation, rate)),
        *launching.node_actions(simulation.graph, on_exit),
    ]


def generate_launch_description() -> LaunchDescription:
    return launching.describe_in_scope(ARGUMENTS, actions)
