"""`sim` and `run`: one closed loop, through the ROS graph or offline."""

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from safe_ccc.cli import shared
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write

if TYPE_CHECKING:
    from safe_ccc.sim.result import Result
    from safe_ccc.sim.setup import Setup


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `sim` and `run` to the parser."""
    sim = commands.add_parser("sim", help="replay traffic through the ROS graph")
    run = commands.add_parser("run", help="the same closed loop offline, without ROS")
    for parser, handler in ((sim, _sim), (run, _run)):
        parser.set_defaults(handler=handler)
        parser.add_argument(
            "recording", nargs="?", help=f"{shared.RECORDING_HELP}; default: the first shipped bag"
        )
        shared.add_parameter_options(parser)
        shared.add_seating_options(parser)
        shared.add_json_option(parser)
        shared.add_report_option(parser)
        parser.add_argument(
            "--trace", type=Path, metavar="FILE", help="write a CSV, one row a step"
        )
    graph = sim.add_argument_group("graph")
    graph.add_argument(
        "--rate", type=float, metavar="X", help="X times real time; default lockstep"
    )
    graph.add_argument("--record", type=Path, metavar="BAG", help="save every topic in a rosbag")
    graph.add_argument("--force", action="store_true", help="let --record replace a bag")
    graph.add_argument("--domain", type=int, metavar="ID", help="DDS domain; default an unused one")
    graph.add_argument("--verbose", action="store_true", help="show the nodes' logs")
    graph.add_argument(
        "--filter-only", action="store_true", help="with --rate: you publish accel_desired"
    )
    graph.add_argument(
        "--keep-going",
        action="store_true",
        help="with --rate: drive on, as a vehicle would, if one of its nodes dies",
    )


def _run(args: argparse.Namespace) -> int:
    from safe_ccc.sim.baseline import acc_meanwhile
    from safe_ccc.sim.loop import run

    _check_outputs(args)
    setup = shared.options_from(args).setup(args.recording)
    _announce(setup)
    with acc_meanwhile(setup) as acc:
        results = run(setup), acc()
    return _present(*results, args)


def _sim(args: argparse.Namespace) -> int:
    from safe_ccc.graph.supervisor import GraphError, Supervisor, require_ros
    from safe_ccc.sim.baseline import run_acc
    from safe_ccc.sim.graph import SimOptions, prepare_simulation, supervise
    from safe_ccc.tuning.compiling import has_numba
    from v2v_sim.bags import check_bag_target

    require_ros()
    _check_outputs(args)
    if args.keep_going and args.rate is None:
        raise InputError("--keep-going needs --rate, since lockstep waits for every node")
    if args.record:
        if args.recording and Path(args.recording).resolve().is_relative_to(args.record.resolve()):
            raise InputError(f"{args.record} is being replayed, and is not overwritten")
        check_bag_target(args.record, overwrite=args.force)
    sim = SimOptions(
        rate=args.rate,
        domain=args.domain,
        own_controller=not args.filter_only,
        record=args.record,
        print_progress=True,
    )
    try:
        with prepare_simulation(args.recording, shared.options_from(args), sim) as simulation:
            _announce(simulation.setup)
            if simulation.setup.settings.retuning.retune and find_spec("numba") is None:
                has_numba()  # the optimiser says so too, but only in its log
            title = f"Driving in ROS domain {simulation.graph.environment['ROS_DOMAIN_ID']}"
            with (
                Supervisor(simulation.graph, args.verbose) as supervisor,
                shared.progress_bar(title, simulation.setup.steps) as draw,
            ):
                result, deaths = supervise(simulation, supervisor, draw, args.keep_going)
        status = _present(result, run_acc(result.setup), args)
    except GraphError as error:
        deaths = [str(error)]
    for death in deaths:
        print(f"safe-ccc: {death}", file=sys.stderr)
    return shared.NODE_DIED if deaths else status


def _check_outputs(args: argparse.Namespace) -> None:
    shared.check_outputs([args.trace, args.report], [args.recording, *(args.config or [])])


def _announce(setup: "Setup") -> None:
    from safe_ccc.control.configuration_check import configuration_warnings

    shared.print_notes([*setup.traffic.notes, *configuration_warnings(setup.settings)])


def _present(result: "Result", acc: "Result", args: argparse.Namespace) -> int:
    from safe_ccc.sim.comparison import ACC, headline, remarks
    from safe_ccc.sim.summary import describe

    if args.trace:
        atomic_write(args.trace, result.trace_csv())
    if args.report:
        from safe_ccc.parameters.profiles import shipped_bags
        from safe_ccc.report.run import run_page

        source = args.recording or shipped_bags()[0]
        atomic_write(args.report, run_page(result, acc, args.words, source))
    if args.json:
        shared.print_notes(result.notes or remarks(result, {ACC: acc}))
        shared.print_json(result.summary | headline(result, acc))
    else:
        print(describe(result, acc))
    return shared.FAILED if result.summary["collision"] else 0
