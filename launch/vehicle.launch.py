"""Starts the nodes for a vehicle, on real time and disengaged."""

from typing import Any

from launch.actions import LogInfo

from launch import LaunchDescription
from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.configuration_check import configuration_warnings
from safe_ccc.graph import launching
from safe_ccc.graph.definition import NodeSpec
from safe_ccc.graph.launching import BOOLEAN, Argument, Arguments
from safe_ccc.graph.vehicle import VehicleOptions, prepare_vehicle

ARGUMENTS = {
    "namespace": Argument("", "Of all nodes, topics and services."),
    **launching.PARAMETER_ARGUMENTS,
    "adapters": Argument("", f"Comma-separated, from: {', '.join(ADAPTERS)}."),
    "remap": Argument("", "Topics, as 'OLD:=NEW OLD:=NEW'."),
    "filter_only": Argument("false", "Only guard your own controller.", BOOLEAN),
    "use_sim_time": Argument("false", "Take the time from /clock.", BOOLEAN),
}


def actions(given: Arguments) -> list[Any]:
    options = launching.parameter_options(given)
    vehicle = VehicleOptions(
        namespace=given["namespace"],
        adapters=given["adapters"].replace(",", " ").split(),
        remap=given["remap"].replace(",", " ").split(),
        filter_only=given["filter_only"] == "true",
        use_sim_time=given["use_sim_time"] == "true",
    )
    graph = launching.until_exit(prepare_vehicle(options, vehicle))

    def on_exit(node: NodeSpec, status: int) -> None:
        # The others go on: it is their job to stop the vehicle when one of them is gone.
        if node.essential:
            launching.fail(node.name, status)

    notes = [LogInfo(msg=warning) for warning in configuration_warnings(options.settings())]
    return [*notes, *launching.node_actions(graph, on_exit)]


def generate_launch_description() -> LaunchDescription:
    return launching.describe(ARGUMENTS, actions)
