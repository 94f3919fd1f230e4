"""The traffic, vehicles and baselines that several benchmarks use, each defined once.

A case is a dictionary of keywords, for `safe_ccc.run` or `Options`.
"""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from safe_ccc.parameters.profiles import share
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording

Case = dict[str, Any]

NO_V2V: Case = {"set": {"v2v_loss": 1}}  # the same controller and gains, and no message arrives
REALISTIC: Case = {"config": share() / "config/realistic.yaml"}
LATE: Case = {"delay": 0.6}
LATE_AND_REALISTIC: Case = {**REALISTIC, **LATE}
ECO: Case = {"set": {"style": "eco"}}
ECO_WITHOUT_V2V: Case = {"set": ECO["set"] | NO_V2V["set"]}
PLAIN_ACC: Case = {"beta": (0.6,)}
PAPERS_LAW: Case = {"beta": (0.0, 0.2, 0.6)}


def add_recordings(parser: ArgumentParser) -> None:
    parser.add_argument("recordings", nargs="*", type=Path, help="default: what 'fetch' downloaded")


def fetched() -> list[Path]:
    """Michigan's recordings, where `fetch` leaves them."""
    return sorted(Path("datasets").glob("8vehicles_*.mat"))


def load_recordings(parser: ArgumentParser, paths: Sequence[Path]) -> list[Recording]:
    """Those that are named, or else the fetched ones. Ends the program if they cannot be read."""
    try:
        recordings = [load_recording(path) for path in paths or fetched()]
    except InputError as error:
        parser.error(str(error))
    if not recordings:
        parser.error("name some recordings, or run './ccc fetch' first")
    return recordings
