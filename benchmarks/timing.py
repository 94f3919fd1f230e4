"""How the benchmarks time a call and a whole process."""

import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from time import perf_counter
from typing import NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Usage(NamedTuple):
    """What a process took and said."""

    seconds: float
    processor_seconds: float
    megabytes: float  # at its peak, which starts from this process's own
    stderr: str


def fastest(work: Callable[[], Answer], repeats: int) -> tuple[float, Answer]:
    """The least seconds of several calls, which other load disturbs least, and the last answer."""
    times = []
    for _ in range(repeats):
        began = perf_counter()
        answer = work()
        times.append(perf_counter() - began)
    return min(times), answer


def time_command(
    *words: object, status: int = 0, environment: Mapping[str, str] | None = None
) -> Usage:
    """Runs `safe-ccc WORDS`, and ends the benchmark unless it exits with this status."""
    command, began = [sys.executable, "-m", "safe_ccc", *map(str, words)], perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, env=environment
    ) as process:
        assert process.stderr
        said = process.stderr.read()
        _, code, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(code)
    if process.returncode != status:
        raise SystemExit(f"{' '.join(command[3:])}: status {process.returncode}\n{said}")
    used = usage.ru_utime + usage.ru_stime
    return Usage(perf_counter() - began, used, usage.ru_maxrss / 1024, said)
