"""Many random runs, on this machine's cores or on a Dask cluster."""

import signal
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from math import inf
from typing import NamedTuple

from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.scenarios.judging import examine
from safe_ccc.sim.scenarios.random_run import random_run
from safe_ccc.sim.scenarios.rules import Rule
from safe_ccc.sim.scenarios.script import Findings
from safe_ccc_common.cores import usable_cores
from safe_ccc_common.errors import InputError

LARGEST = 100_000_000
BATCH = 50
CONNECT_TIMEOUT = 10  # s


class Failure(NamedTuple):
    """A random run that broke a rule, with its smallest h in m."""

    index: int  # type: ignore[assignment]
    min_h: float
    collision: bool
    command: str = ""  # that replays it
    broken: tuple[Rule, ...] = (Rule.BARRIER,)

    @property
    def summary(self) -> str:
        """What went wrong, in words."""
        return Findings(self.min_h, self.collision, frozenset(self.broken)).summary


class Campaign(NamedTuple):
    """The outcome of many random runs, with the smallest h of all in m."""

    runs: int
    seed: int
    min_h: float
    failures: list[Failure]


Job = Callable[[range], Campaign]


def run_campaign(
    runs: int,
    settings: Settings,
    fixed: Mapping[str, object],
    scheduler: str | None = None,
    replay: str = "safe-ccc scenarios",
    on_progress: Callable[[int], None] = lambda done: None,
) -> Campaign:
    """The result depends on the seed alone, not on where or in which order the runs are made."""
    if not 1 <= runs <= LARGEST:
        raise InputError(f"a campaign has 1 to {LARGEST:,} runs, not {runs}")
    size = max(BATCH, runs // 10_000)
    batches = [range(first, min(first + size, runs)) for first in range(0, runs, size)]
    job = partial(_run_batch, settings, dict(fixed))
    done, min_h, failures = 0, inf, []
    for part in _on_cluster(job, batches, scheduler) if scheduler else _on_cores(job, batches):
        done, min_h = done + part.runs, min(min_h, part.min_h)
        failures += [f._replace(command=f"{replay} --replay {f.index}") for f in part.failures]
        on_progress(done)
    return Campaign(done, settings.injection.seed, min_h, sorted(failures))


def _run_batch(settings: Settings, fixed: Mapping[str, object], indices: range) -> Campaign:
    min_h, failures = inf, []
    for index in indices:
        found = examine(random_run(index, settings, fixed), settings)
        min_h = min(min_h, found.min_h)
        if found.broken:
            broken = tuple(rule for rule in Rule if rule in found.broken)
            failures.append(Failure(index, found.min_h, found.collision, "", broken))
    return Campaign(len(indices), settings.injection.seed, min_h, failures)


def _on_cores(job: Job, batches: list[range]) -> Iterator[Campaign]:
    leave_ctrl_c_to_us = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    pool = ProcessPoolExecutor(min(usable_cores(), len(batches)), initializer=leave_ctrl_c_to_us)
    try:
        for future in as_completed([pool.submit(job, batch) for batch in batches]):
            yield future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(job: Job, batches: list[range], address: str) -> Iterator[Campaign]:
    """Dask gives the batches of a worker that dies to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * CONNECT_TIMEOUT)
            client.run(exec, "import safe_ccc")
        except (TimeoutError, ImportError) as error:
            raise InputError(f"{address} has no workers with safe_ccc installed: {error}") from None
        futures = client.map(job, batches, pure=False)
        for future in distributed.as_completed(futures, loop=client.loop):
            yield future.result()
