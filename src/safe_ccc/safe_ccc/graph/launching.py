"""Turns a graph into actions of ROS's own launch system."""

import atexit
import warnings
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from typing import Any, TypeVar

from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    LogInfo,
    OpaqueFunction,
    SetEnvironmentVariable,
    UnsetLaunchConfiguration,
)
from launch_ros.actions import Node

from launch import LaunchContext, LaunchDescription
from safe_ccc.graph.arguments import Argument, Arguments, Scope
from safe_ccc.graph.definition import Graph, NodeSpec
from safe_ccc.graph.supervisor import GraphError

Resource = TypeVar("Resource")
# The launch configurations in which launch_ros keeps what Scope holds.
PUSHED_NAMESPACE, GLOBAL_PARAMETERS = "ros_namespace", "global_params"


def describe(
    arguments: Mapping[str, Argument], actions: Callable[[Arguments], list[Any]]
) -> LaunchDescription:
    """Declares the arguments, and calls `actions` with their values at launch."""
    return describe_in_scope(arguments, lambda given, _: actions(given))


def describe_in_scope(
    arguments: Mapping[str, Argument], actions: Callable[[Arguments, Scope], list[Any]]
) -> LaunchDescription:
    """As describe(), and `actions` also gets what an including launch file has set."""

    def with_values(context: LaunchContext) -> list[Any]:
        known = context.launch_configurations
        given = {name: known.get(name, argument.default) for name, argument in arguments.items()}
        scope = Scope(known.get(PUSHED_NAMESPACE) or "/", known.get(GLOBAL_PARAMETERS, ()))
        with warnings.catch_warnings(record=True) as caught:
            made = actions(given, scope)
        notes = dict.fromkeys(f"warning: {warning.message}" for warning in caught)
        return [*(LogInfo(msg=note) for note in notes), *made]

    declared = [
        DeclareLaunchArgument(
            name, default_value=a.default, description=a.description, choices=a.choices
        )
        for name, a in arguments.items()
    ]
    # In a group, so that our defaults do not become those of the including file's arguments.
    return LaunchDescription([GroupAction(declared), OpaqueFunction(function=with_values)])


def until_exit(resource: AbstractContextManager[Resource]) -> Resource:
    """Enters a context that lasts as long as the launch process."""
    stack = ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(resource)


def node_actions(graph: Graph, on_exit: Callable[[NodeSpec, int], Any]) -> list[Any]:
    """Starts the graph. `on_exit` gets a node that has ended of itself, and its exit status.

    The graph's environment also holds for whatever an including launch file starts afterwards.
    """

    def action(node: NodeSpec) -> Node:
        return Node(
            package=node.package,
            executable=node.executable,
            name=node.name,
            namespace=graph.namespace,
            parameters=[str(file) for file in graph.parameter_files],
            remappings=list(graph.remappings),
            output="screen",
            on_exit=lambda event, context: (
                None if context.is_shutdown else on_exit(node, event.returncode)
            ),
        )

    return [
        *(LogInfo(msg=note) for note in graph.notes),
        *(SetEnvironmentVariable(name, value) for name, value in graph.environment.items()),
        # Our nodes refuse a parameter that they do not know, such as one meant for a whole stack.
        GroupAction([UnsetLaunchConfiguration(GLOBAL_PARAMETERS), *map(action, graph.nodes)]),
    ]


def fail(name: str, status: int) -> None:
    """Only an exception makes `ros2 launch` exit with a failure."""
    raise GraphError(f"{name} ended with status {status}")
