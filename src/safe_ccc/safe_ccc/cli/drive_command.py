"""`drive`: the vehicle's graph, where there is no `ros2 launch`."""

import argparse
import sys
from time import sleep

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.cli import shared


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `drive` to the parser."""
    parser = commands.add_parser("drive", help="start the nodes for a vehicle, disengaged")
    parser.set_defaults(handler=_drive)
    parser.add_argument("--namespace", default="", help="of all nodes, topics and services")
    parser.add_argument(
        "--adapter", action="append", default=[], metavar="NAME", help=", ".join(ADAPTERS)
    )
    parser.add_argument("--remap", action="append", default=[], metavar="OLD:=NEW", help="a topic")
    parser.add_argument("--filter-only", action="store_true", help="guard your own controller")
    parser.add_argument("--use-sim-time", action="store_true", help="take the time from /clock")
    parser.add_argument("--lifecycle", action="store_true", help="managed nodes, unconfigured")
    shared.add_parameter_options(parser)


def _drive(args: argparse.Namespace) -> int:
    """When a node dies the others go on, as long as one of them can still stop the vehicle."""
    from safe_ccc.graph.definition import NodeSpec
    from safe_ccc.graph.supervisor import Supervisor, require_ros
    from safe_ccc.graph.vehicle import VehicleOptions, prepare_vehicle

    require_ros()
    options = shared.options_from(args)
    vehicle = VehicleOptions(
        namespace=args.namespace,
        adapters=args.adapter,
        remap=args.remap,
        filter_only=args.filter_only,
        use_sim_time=args.use_sim_time,
        lifecycle=args.lifecycle,
    )
    dead: set[NodeSpec] = set()
    with prepare_vehicle(options, vehicle) as graph, Supervisor(graph, verbose=True) as supervisor:
        names = ", ".join(node.name for node in graph.nodes)
        engage = f"{graph.namespace.rstrip('/')}/engage"
        first = "configure and activate them, and " if args.lifecycle else ""
        shared.print_notes([*graph.notes, f"Starting {names}; {first}call {engage} to drive."])
        try:
            while len(dead) < len(graph.nodes) and not any(node.essential for node in dead):
                sleep(0.1)
                for node in set(supervisor.ended()) - dead:
                    print(f"safe-ccc: {supervisor.exit_reason(node)}", file=sys.stderr)
                    dead.add(node)
        except KeyboardInterrupt:
            pass
    return shared.NODE_DIED if dead else 0
