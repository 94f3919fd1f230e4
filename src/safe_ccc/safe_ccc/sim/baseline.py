"""The second run, with plain ACC, and two ways not to wait for it."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pprint import PrettyPrinter
from typing import Any

import yaml

from safe_ccc.sim.comparison import HEADLINE
from safe_ccc.sim.loop import run
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc_common.cores import usable_cores


def run_acc(setup: Setup) -> Result:
    """Plain ACC in this run's traffic and vehicle."""
    return run(setup.as_acc())


@contextmanager
def acc_meanwhile(setup: Setup) -> Iterator[Callable[[], Result]]:
    """Starts run_acc() on another core, if there is one, and gives a function that awaits it."""
    if sys.platform != "linux" or usable_cores() < 2:  # elsewhere a fork is not safe
        yield lambda: run_acc(setup)
        return
    from multiprocessing import get_context

    context = get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(ending, signal.SIG_DFL)
        receiver.close()
        with suppress(Exception):  # result() meets the same error, and reports it once
            sender.send(run_acc(setup).outcome)

    def result() -> Result:
        try:
            return Result(setup.as_acc(), receiver.recv())
        except (EOFError, OSError):
            return run_acc(setup)

    worker = context.Process(target=work, daemon=True)
    with receiver:
        with sender:
            worker.start()
        try:
            yield result
        finally:
            worker.kill()
            worker.join()


class Summary(dict[str, Any]):
    """A run's figures, which gets those of HEADLINE only once something could see them."""

    _headline: Callable[[], dict[str, Any]] | None = None

    def awaiting(self, headline: Callable[[], dict[str, Any]]) -> "Summary":
        """Itself, with the function that gives the missing figures."""
        self._headline = headline
        return self

    def complete(self) -> None:
        """Gets the missing figures now."""
        if self._headline:
            dict.update(self, self._headline())
            self._headline = None

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return dict, (dict(self),)  # copies and pickles are plain

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.pretty(dict(self))  # for notebooks


def _completing(name: str, by_key: bool) -> Callable[..., Any]:
    """The method of dict, once all that it may read or change is there."""

    def method(self: Summary, /, *given: Any, **named: Any) -> Any:
        if not by_key or given[0] in HEADLINE:
            for each in (self, *given):
                if isinstance(each, Summary):
                    each.complete()
        return getattr(dict, name)(self, *given, **named)

    return method


# With an __iter__ of its own, json, dict() and ** use these methods too, and not the bare table.
_BY_KEY = ("__getitem__", "__setitem__", "__delitem__", "__contains__", "get", "pop", "setdefault")
_WHOLE = ("__iter__", "__reversed__", "__len__", "__repr__", "__eq__", "__ne__", "__ior__")
for _name in (*_BY_KEY, *_WHOLE, "keys", "values", "items", "update", "popitem", "clear"):
    setattr(Summary, _name, _completing(_name, _name in _BY_KEY))
# These two go by the exact type.
for _dumper in (yaml.representer.SafeRepresenter, yaml.representer.Representer):
    _dumper.add_representer(Summary, _dumper.represent_dict)
_layouts = getattr(PrettyPrinter, "_dispatch", {})
_layouts[Summary.__repr__] = _layouts.get(dict.__repr__)
