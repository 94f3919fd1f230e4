"""Starts the nodes for a vehicle, on real time and disengaged."""

from typing import Any

from launch import LaunchDescription
from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.graph import launching
from safe_ccc.graph.arguments import (
    PARAMETER_ARGUMENTS,
    Argument,
    Arguments,
    Scope,
    parameter_options,
    vehicle_options,
)
from safe_ccc.graph.definition import NodeSpec
from safe_ccc.graph.vehicle import prepare_vehicle

ARGUMENTS = {
    "namespace": Argument("", "Of all nodes, topics and services, within a pushed namespace."),
    **PARAMETER_ARGUMENTS,
    "adapters": Argument("", f"Comma-separated, from: {', '.join(ADAPTERS)}."),
    "remap": Argument("", "Topics, as 'OLD:=NEW OLD:=NEW'."),
    "filter_only": Argument("false", "Only guard your own controller."),
    "lifecycle": Argument("false", "Start managed nodes, unconfigured, for `ros2 lifecycle`."),
    "use_sim_time": Argument(
        "", "Take the time from /clock. Default: as set_parameter says, else false."
    ),
}


def actions(given: Arguments, scope: Scope) -> list[Any]:
    vehicle = prepare_vehicle(parameter_options(given), vehicle_options(given, scope))
    graph = launching.until_exit(vehicle)

    def on_exit(node: NodeSpec, status: int) -> None:
        # The others go on: it is their job to stop the vehicle when one of them is gone.
        if node.essential:
            launching.fail(node.name, status)

    return launching.node_actions(graph, on_exit)


def generate_launch_description() -> LaunchDescription:
    return launching.describe_in_scope(ARGUMENTS, actions)
