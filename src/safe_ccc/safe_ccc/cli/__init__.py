"""The `safe-ccc` command. Each module adds some subcommands, and imports what they need on use."""

import argparse
import atexit
import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from typing import NoReturn

from safe_ccc import __version__
from safe_ccc.cli import (
    drive_command,
    recording_commands,
    run_commands,
    scenarios_command,
    study_command,
    tune_command,
)
from safe_ccc_common.errors import InputError

BAD_INPUT, INTERRUPTED = 2, 130


class Parser(argparse.ArgumentParser):
    """A parser whose complaints are one line, like those about any other bad input."""

    def error(self, message: str) -> NoReturn:
        """Raises InputError instead of printing the usage."""
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> Parser:
    """The parser of all subcommands. Each sets `handler` to the function that runs it."""
    parser = Parser(prog="safe-ccc", description="Safe, thrifty connected cruise control.")
    parser.add_argument("--version", action="version", version=f"safe-ccc {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in (
        run_commands,
        tune_command,
        study_command,
        scenarios_command,
        recording_commands,
        drive_command,
    ):
        module.add_commands(commands)
    return parser


@cache
def _warn_once(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main(words: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status."""
    # Most objects are the libraries' and last to the end, so collecting them only costs time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for ending in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        if ending != signal.SIGHUP or signal.getsignal(ending) != signal.SIG_IGN:  # nohup
            signal.signal(ending, signal.default_int_handler)
    warnings.showwarning = lambda message, *_: _warn_once(str(message))
    words = sys.argv[1:] if words is None else words
    try:
        args = build_parser().parse_args(words or ["--help"])
        args.words = list(words)
        status: int = args.handler(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        print("safe-ccc: error:", *str(error).splitlines(), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("safe-ccc: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as in `safe-ccc … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
