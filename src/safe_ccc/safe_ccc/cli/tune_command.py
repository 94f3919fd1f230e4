"""`tune`: finds gains for recordings."""

import argparse
from pathlib import Path

from safe_ccc.cli import shared
from v2v_sim.files import atomic_write


def add_commands(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("tune", help="find gains for recordings")
    parser.set_defaults(handler=_tune)
    parser.add_argument("recordings", nargs="+", metavar="recording", help=shared.RECORDING_HELP)
    parser.add_argument("--method", default="spectral", choices=["spectral", "grid"])
    parser.add_argument(
        "--continuous", action="store_true", help="spectral: search between the grid's points too"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write a parameter file")
    shared.add_parameter_options(parser)
    shared.add_seating_options(parser)
    shared.add_json_option(parser)


def _tune(args: argparse.Namespace) -> int:
    from safe_ccc.profiles import format_parameters
    from safe_ccc.tuning.search import search

    shared.check_outputs([args.output], args.recordings)
    setups = [shared.options_from(args).setup(recording) for recording in args.recordings]
    settings = setups[0].settings
    traffics = [setup.traffic for setup in setups]
    found = search(traffics, settings, args.method, continuous=args.continuous)
    if args.output:
        atomic_write(args.output, format_parameters(found.gains._asdict()))
    if args.json:
        shared.print_json({**found.gains._asdict(), "cost": found.cost, "wall_s": found.wall_s})
    else:
        print(found)
    return 0
