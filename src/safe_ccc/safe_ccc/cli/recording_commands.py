"""The commands that handle recordings: import, info, fetch and synthesize."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from safe_ccc.cli import shared


def add_commands(commands: argparse._SubParsersAction) -> None:
    """Adds `import`, `info`, `fetch` and `synthesize` to the parser."""

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    parser = command("import", "convert a recording into a rosbag")
    parser.add_argument("file", metavar="FILE", type=Path, help=shared.RECORDING_HELP)
    shared.add_reading_options(parser)
    parser.add_argument(
        "-o", "--output", metavar="BAG", type=Path, required=True, help="the folder to create"
    )
    parser.add_argument("--force", action="store_true", help="replace BAG if it is a bag")
    shared.add_json_option(parser)
    parser.set_defaults(handler=_import)

    parser = command("info", "show what a recording holds, and whom the ego can replace")
    parser.add_argument("file", metavar="FILE", type=Path, help=shared.RECORDING_HELP)
    shared.add_reading_options(parser)
    shared.add_json_option(parser)
    parser.set_defaults(handler=_info)

    parser = command("fetch", "download the real datasets and convert them into rosbags")
    _add_folder_options(parser, "datasets")
    parser.add_argument("--base-url", metavar="URL", help="a mirror that has the same files")
    parser.set_defaults(handler=_fetch)

    parser = command("synthesize", "make synthetic stop-and-go bags; by default, the shipped six")
    _add_folder_options(parser, "bags")
    parser.add_argument(
        "--seed", metavar="N", type=int, nargs="+", help="one bag for each (default: 1 to 6)"
    )
    parser.add_argument("--duration", metavar="S", type=float, default=500.0, help="(default: 500)")
    parser.add_argument("--vehicles", metavar="N", type=int, default=8, help="(default: 8)")
    parser.set_defaults(handler=_synthesize)


def _add_folder_options(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        default=Path(default),
        help=f"where the bags go (default: ./{default})",
    )
    parser.add_argument("--force", action="store_true", help="replace what an earlier call made")
    shared.add_json_option(parser)


def _import(args: argparse.Namespace) -> int:
    from safe_ccc_common.errors import InputError
    from v2v_sim.bags import check_bag_target, write_bag
    from v2v_sim.recordings.overview import overview
    from v2v_sim.recordings.readers import load_recording
    from v2v_sim.recordings.wording import seconds, vehicles

    # Only traffic is copied, so a bag imported onto itself would lose its other topics.
    if args.file.exists() and args.file.resolve().is_relative_to(args.output.resolve()):
        raise InputError(f"{args.output} holds the input; name a new folder for the bag")
    check_bag_target(args.output, overwrite=args.force)
    recording = load_recording(args.file, ego=args.ego, columns=args.columns)
    write_bag(recording, args.output, overwrite=args.force)
    if args.json:
        print(json.dumps({"bag": str(args.output), **overview(recording)}))
        return 0
    for note in recording.notes:
        print(f"Note: {note}", file=sys.stderr)
    held = vehicles(recording.ids) if recording.occupants is None else "one vehicle's traffic"
    print(f"Wrote {args.output}: {held}, {seconds(recording.time[-1])}")
    return 0


def _info(args: argparse.Namespace) -> int:
    from v2v_sim.recordings.overview import overview, overview_text
    from v2v_sim.recordings.readers import load_recording

    facts = overview(load_recording(args.file, ego=args.ego, columns=args.columns))
    print(json.dumps(facts) if args.json else overview_text(facts))
    return 0


def _fetch(args: argparse.Namespace) -> int:
    from v2v_sim import datasets

    base_url = args.base_url or datasets.BASE_URL
    _report(datasets.fetch(args.output, base_url=base_url, overwrite=args.force), args.json)
    print(f"Credit: {datasets.CREDIT}", file=sys.stderr)
    return 0


def _synthesize(args: argparse.Namespace) -> int:
    from v2v_sim import synthetic

    seeds = args.seed or synthetic.SHIPPED_SEEDS
    bags = synthetic.write_bags(
        args.output, seeds, args.duration, args.vehicles, overwrite=args.force
    )
    _report(bags, args.json)
    return 0


def _report(bags: Iterator[Path], as_json: bool) -> None:
    """Names each bag as it becomes ready."""
    if as_json:
        print(json.dumps({"bags": [str(bag) for bag in bags]}))
        return
    for bag in bags:
        print(bag, flush=True)
