"""`study`: tunes on each recording, and tests on the others."""

import argparse
from dataclasses import replace

from safe_ccc.cli import shared
from safe_ccc_common.files import atomic_write


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `study` to the parser."""
    parser = commands.add_parser("study", help="tune on each recording, and test on the others")
    parser.set_defaults(handler=_study)
    parser.add_argument(
        "recordings",
        nargs="*",
        metavar="recording",
        help=f"{shared.RECORDING_HELP}; default: the shipped bags",
    )
    parser.add_argument(
        "--method",
        choices=["spectral", "energy"],
        help="spectral is the paper's study, and its profile's default; energy, the default "
        "elsewhere, adds our law and an ACC tuned as carefully",
    )
    parser.add_argument(
        "--regeneration",
        type=float,
        metavar="SHARE",
        help="credit this share of the braking energy, from 0 to 1",
    )
    shared.add_parameter_options(parser)
    shared.add_seating_options(parser)
    shared.add_json_option(parser)
    shared.add_report_option(parser)


def _study(args: argparse.Namespace) -> int:
    from safe_ccc.api import run_study

    shared.check_outputs([args.report], [*args.recordings, *(args.config or [])])
    options = shared.options_from(args)
    if args.regeneration is not None:
        options = replace(options, set={**options.set, "regeneration": args.regeneration})
    with shared.progress_bar("Tuning", 100) as draw:
        study = run_study(
            *args.recordings,
            method=args.method,
            progress=lambda share: draw(round(100 * share)),
            **vars(options),
        )
    shared.print_notes(study.notes)
    if args.report:
        atomic_write(args.report, study.html(args.words))
    if args.json:
        shared.print_json(study.summary)
    else:
        print(study)
    return shared.FAILED if study.summary["collision"] else 0
