"""`tune`: finds gains for recordings."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from safe_ccc.cli import shared
from safe_ccc.parameters.retuning import METHODS
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write

if TYPE_CHECKING:
    from safe_ccc.parameters.settings import Settings
    from safe_ccc.tuning.search import Tuned
    from v2v_sim.recordings.seating import Traffic


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `tune` to the parser."""
    parser = commands.add_parser("tune", help="find gains for recordings")
    parser.set_defaults(handler=_tune)
    parser.add_argument("recordings", nargs="+", metavar="recording", help=shared.RECORDING_HELP)
    parser.add_argument(
        "--method",
        default="energy",
        choices=METHODS,
        help="the paper's cost J, its brute force, or true energy over all gains (the default)",
    )
    parser.add_argument(
        "--continuous", action="store_true", help="spectral: search between the grid's points too"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write a parameter file")
    limits = parser.add_argument_group("limits of --method energy, against the paper's law")
    for name, unit, meaning in (
        ("extra_gap", "M", "how much longer the mean gap may be"),
        ("max_gap", "M", "the largest gap, unless that law's is larger"),
        ("jerk_ratio", "X", "how many times that law's RMS jerk"),
    ):
        usual = getattr(USUAL_LIMITS, name)
        option = "--" + name.replace("_", "-")
        limits.add_argument(option, type=float, metavar=unit, help=f"{meaning} ({usual:g})")
    shared.add_parameter_options(parser)
    shared.add_seating_options(parser)
    shared.add_json_option(parser)


def _tune(args: argparse.Namespace) -> int:
    from safe_ccc.parameters.files import format_parameters
    from safe_ccc.parameters.gains import RETIRED, is_plain
    from safe_ccc.sim.tuning import search
    from safe_ccc.tuning.search import usable_method

    limits = _limits(args)
    shared.check_outputs([args.output], [*args.recordings, *(args.config or [])])
    options = shared.options_from(args)
    traffics, settings = options.for_tuning(args.recordings)
    present = options.present_gains(settings)
    shared.print_notes(note for traffic in traffics for note in traffic.notes)
    found = search(
        traffics, settings, args.method, continuous=args.continuous, limits=limits, present=present
    )
    method = usable_method(args.method)
    if found.gains == present:
        shared.print_notes(["no gains were found that beat the present ones, so these are those"])
    elif is_plain(found.gains) and not is_plain(present):
        shared.print_notes(
            ["these gains are for the paper's plain law; --method energy tunes ours"]
        )
    choice = "nearest" if is_plain(found.gains) else settings.fusion.sender_choice
    values = {**found.gains._asdict(), "sender_choice": choice}
    if args.output:
        names = ", ".join(traffic.name for traffic in traffics)
        comment = f"Tuned by the {method} method in the {args.profile} profile, on {names}."
        in_use = {name: value for name, value in values.items() if name not in RETIRED or value}
        atomic_write(args.output, format_parameters(in_use, comment))
    if args.json:
        shared.print_json({**values, "cost": found.cost, "wall_s": found.wall_s})
    else:
        _describe(found, method, traffics, settings._replace(gains=present))
    return 0


def _limits(args: argparse.Namespace) -> Limits:
    given = {name: v for name in Limits._fields if (v := getattr(args, name)) is not None}
    if given and args.method != "energy":
        raise InputError("limits on gap and jerk apply only to --method energy")
    if args.continuous and args.method != "spectral":
        raise InputError("--continuous applies only to --method spectral")
    return Limits(**given)


def _describe(found: "Tuned", method: str, traffics: list["Traffic"], settings: "Settings") -> None:
    import numpy as np

    from safe_ccc.parameters.gains import Gains
    from safe_ccc.sim.tuning import evaluate
    from safe_ccc.tuning.batch import Scores

    for name, value in found.gains._asdict().items():
        if name in ("alpha", "kappa", "beta") or value != Gains._field_defaults[name]:
            values = value if isinstance(value, tuple) else [value]
            print(f"{name:<15}{', '.join(f'{number:g}' for number in values)}")
    cost = f"J = {found.cost:.4f}" if method == "spectral" else f"{found.cost:.4f} kJ/kg"
    print(f"{'cost':<15}{cost}, found in {found.wall_s:.2f} s")
    print("\nWith these gains (and with those that drive without them):")
    for traffic in traffics:
        both = (evaluate(traffic, settings, [gains]) for gains in (found.gains, settings.gains))
        scores = Scores(*np.hstack(list(both)))
        print(
            "{}: {:.3f} ({:.3f}) kJ/kg, mean gap {:.1f} ({:.1f}) m, largest {:.1f} ({:.1f}) m, "
            "RMS jerk {:.2f} ({:.2f}) m/s³".format(
                traffic.name, *scores.energy, *scores.mean_gap, *scores.max_gap, *scores.rms_jerk
            )
        )
