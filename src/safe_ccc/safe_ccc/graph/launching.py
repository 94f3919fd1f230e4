"""Turns a graph into actions of ROS's own launch system."""

import atexit
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from typing import Any, NamedTuple, TypeVar

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription
from safe_ccc.graph.definition import Graph, NodeSpec
from safe_ccc.graph.supervisor import GraphError
from safe_ccc.parameters.options import ParameterOptions, parse_assignments
from safe_ccc.parameters.profiles import PROFILES
from safe_ccc_common.errors import InputError

Resource = TypeVar("Resource")
Arguments = Mapping[str, str]
BOOLEAN = ("true", "false")


class Argument(NamedTuple):
    """The declaration of a launch argument."""

    default: str
    description: str
    choices: tuple[str, ...] | None = None


PARAMETER_ARGUMENTS = {
    "profile": Argument("default", "The vehicle and its parameters.", PROFILES),
    "params_file": Argument("", "ROS parameter files that override the profile, comma-separated."),
    "set": Argument("", "Parameters that override those, as 'KEY=VALUE KEY=VALUE'."),
    "ahead": Argument("", "How many vehicles ahead to use; 1 is ACC. Default: 3."),
    "retune": Argument("true", "Retune the gains when the traffic changes.", BOOLEAN),
}


def describe(
    arguments: Mapping[str, Argument], actions: Callable[[Arguments], list[Any]]
) -> LaunchDescription:
    """Declares the arguments, and calls `actions` with their values at launch."""

    def with_values(context: LaunchContext) -> list[Any]:
        return actions({name: LaunchConfiguration(name).perform(context) for name in arguments})

    declared = [
        DeclareLaunchArgument(
            name, default_value=a.default, description=a.description, choices=a.choices
        )
        for name, a in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=with_values)])


def number(given: Arguments, name: str, kind: Callable[[str], Any] = int) -> Any:
    """None if the argument is empty."""
    try:
        return kind(given[name]) if given[name] else None
    except ValueError:
        raise InputError(f"{name} must be a number, not {given[name]!r}") from None


def parameter_options(given: Arguments, **more: Any) -> ParameterOptions:
    """The options that PARAMETER_ARGUMENTS choose, with `more` added."""
    return ParameterOptions(
        profile=given["profile"],
        config=[name for name in given["params_file"].split(",") if name],
        set=parse_assignments(given["set"].split()),
        ahead=number(given, "ahead"),
        retune=given["retune"] == "true",
        **more,
    )


def until_exit(resource: AbstractContextManager[Resource]) -> Resource:
    """Enters a context that lasts as long as the launch process."""
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(resource)


def node_actions(graph: Graph, on_exit: Callable[[NodeSpec, int], Any]) -> list[Node]:
    """`on_exit` gets a node that has ended of itself, and its exit status."""

    def action(node: NodeSpec) -> Node:
        return Node(
            package=node.package,
            executable=node.executable,
            name=node.name,
            namespace=graph.namespace,
            parameters=[str(file) for file in graph.parameter_files],
            remappings=list(graph.remappings),
            additional_env=dict(graph.environment),
            output="screen",
            on_exit=lambda event, context: (
                None if context.is_shutdown else on_exit(node, event.returncode)
            ),
        )

    return [action(node) for node in graph.nodes]


def fail(name: str, status: int) -> None:
    """Only an exception makes `ros2 launch` exit with a failure."""
    raise GraphError(f"{name} ended with status {status}")
