"""Options and output that several commands have in common."""

import argparse
import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from safe_ccc_common.errors import InputError
from safe_ccc_common.files import check_writable

if TYPE_CHECKING:
    from collections.abc import Callable

    from safe_ccc.sim.options import Options

FAILED, NODE_DIED = 1, 3
RECORDING_HELP = (
    "a rosbag, a table (CSV or .xlsx), a GPX track, SUMO's FCD output or a Michigan .mat"
)


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    """Adds --profile, --config, --set and their shorthands."""
    # Lets a value such as -0.1,0.5 follow --beta.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("parameters; each overrides those before it")
    group.add_argument("--profile", default="default", help="default, paper or truck")
    group.add_argument("--config", action="append", metavar="FILE", help="a ROS parameter file")
    group.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="one parameter"
    )
    group.add_argument(
        "--ahead",
        type=int,
        metavar="N",
        help="follow the nearest N vehicles; default: the lead and two chosen senders",
    )
    group.add_argument("--beta", metavar="A,B,C", help="the paper's plain law with these gains")
    group.add_argument("--no-filter", action="store_true", help="drive without the barrier")
    group.add_argument("--no-retune", action="store_true", help="keep the gains")
    group.add_argument("--delay", type=float, metavar="S", help="of the plant and the filter")
    group.add_argument("--seed", type=int, metavar="N", help="of all noise and loss")


def add_reading_options(parser: argparse._ActionsContainer) -> None:
    """Adds --ego and --columns."""
    parser.add_argument("--ego", metavar="ID", help="the vehicle to replace, by the file's own ID")
    parser.add_argument(
        "--columns",
        metavar="NAME=COLUMN,…",
        help="names for a table's columns, such as 'time=Zeit,speed1=v_vorn[km/h]'",
    )


def add_seating_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options that choose the ego's place in a recording."""
    group = parser.add_argument_group("place in the recording")
    add_reading_options(group)
    group.add_argument("--seat", type=int, metavar="K", help="the ego replaces vehicle K")
    group.add_argument("--from", dest="start", type=float, metavar="S", help="start at this time")
    group.add_argument("--to", dest="stop", type=float, metavar="S", help="end at this time")


def add_json_option(parser: argparse.ArgumentParser) -> None:
    """Adds --json."""
    parser.add_argument("--json", action="store_true", help="print one JSON object, nothing else")


def add_report_option(parser: argparse.ArgumentParser) -> None:
    """Adds --report."""
    parser.add_argument("--report", type=Path, metavar="FILE", help="write an HTML report")


def options_from(args: argparse.Namespace) -> "Options":
    """The Options that the parsed parameter and seating options stand for."""
    from safe_ccc.parameters.options import parse_assignments
    from safe_ccc.sim.options import Options

    given = {
        name: getattr(args, name, None) for name in ("seat", "start", "stop", "ego", "columns")
    }
    return Options(
        profile=args.profile,
        config=args.config,
        set=parse_assignments(args.set),
        ahead=args.ahead,
        beta=args.beta,
        filter=not args.no_filter,
        retune=not args.no_retune,
        delay=args.delay,
        seed=args.seed,
        **given,
    )


def parameter_words(args: argparse.Namespace) -> list[str]:
    """The options of add_parameter_options that were given, to put in another command."""
    words = [f"--profile={args.profile}"] if args.profile != "default" else []
    words += [f"--config={file}" for file in args.config or []]
    words += [f"--set={assignment}" for assignment in args.set]
    valued = {name: getattr(args, name) for name in ("ahead", "beta", "delay", "seed")}
    words += [f"--{name}={value}" for name, value in valued.items() if value is not None]
    return words + ["--no-filter"] * args.no_filter


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Fails before the work if an output cannot be written, or would replace an input."""
    taken = [Path(source).resolve() for source in inputs if source]
    for output in filter(None, outputs):
        check_writable(output)
        if any(output.resolve().is_relative_to(source) for source in taken):
            raise InputError(f"{output} is in use by this command, and is not overwritten")
        taken.append(output.resolve())


def print_json(figures: dict[str, Any]) -> None:
    """Prints strict JSON, in which no number may be NaN or infinite."""
    print(json.dumps(figures, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    """Prints to standard error, so that standard output holds only the result."""
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator["Callable[[int], None]"]:
    """Draws on a terminal only, and wipes itself at the end."""

    def draw(done: int) -> None:
        if sys.stderr.isatty():
            filled = round(30 * done / total)
            bar = "█" * filled + "░" * (30 - filled)
            print(
                f"\r{title} {bar} {100 * done // total:3d} %", end="", file=sys.stderr, flush=True
            )

    draw(0)
    try:
        yield draw
    finally:
        if sys.stderr.isatty():
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
