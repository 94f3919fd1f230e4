"""One call in a process of its own, at low priority, which ends with whoever asked for it.

A thread would hold the interpreter's lock while numba compiles, and could not be stopped.
multiprocessing would run the caller's main module again, or fork its threads.
"""

import os
import pickle
import signal
import sys
import time
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from subprocess import PIPE, Popen
from threading import Thread
from typing import Any, Generic, TypeVar

from safe_ccc_common import cores

Answer = TypeVar("Answer")

START = f"import sys; sys.path[:] = sys.argv[2:]; import {__name__} as b; b.serve(int(sys.argv[1]))"
# In case they were found through a relative path, and the caller has changed its folder since.
HOMES = [str(Path(__file__).resolve().parents[2]), str(Path(cores.__file__).resolve().parents[1])]
PARENT_CHECK = 0.05  # s


class BackgroundCall(Generic[Answer]):
    """Starts at the first poll(). A copy or a fork starts a process of its own."""

    def __init__(self, call: Callable[[], Answer]) -> None:
        self._call = call
        self._owner: int | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return BackgroundCall, (self._call,)

    def poll(self) -> Answer | None:
        """The answer, or None so far. Never waits. Raises OSError if the process failed."""
        if self._owner != os.getpid():
            self._start()
        return self._answer.result() if self._answer.done() else None

    def _start(self) -> None:
        if getattr(sys, "frozen", False) or not sys.executable:
            raise OSError("this program has no Python interpreter to start")
        owner, request = os.getpid(), pickle.dumps(self._call)
        words = [sys.executable, "-c", START, str(owner), *map(str, sys.path), *HOMES]
        process = Popen(words, bufsize=0, stdin=PIPE, stdout=PIPE, stderr=PIPE)
        weakref.finalize(self, _end, process, owner)  # also at exit
        self._owner = owner
        self._answer: Future[Answer] = Future()
        Thread(target=_collect, args=(process, request, self._answer), daemon=True).start()


def _collect(process: "Popen[bytes]", request: bytes, answer: "Future[Any]") -> None:
    output, errors = process.communicate(request)
    said = errors.decode(errors="replace")
    try:
        answer.set_result(pickle.loads(output))
    except (EOFError, pickle.UnpicklingError):
        cause = said.strip().rpartition("\n")[2] or f"status {process.returncode}"
        answer.set_exception(ChildProcessError(cause))
    else:
        _pass_on(said)


@cache
def _pass_on(notes: str) -> None:
    """Each process would repeat them."""
    print(notes, end="", file=sys.stderr)


def _end(process: "Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()


def serve(parent: int) -> None:
    """The other process: reads the call from its input, and writes the answer to its output."""
    cores.give_way()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the caller's to handle
    if os.name == "posix":
        Thread(target=_end_with, args=(parent,), daemon=True).start()
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(pickle.load(sys.stdin.buffer)(), output)
    output.flush()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end us, and its forks would keep a pipe open."""
    while os.getppid() == parent:
        time.sleep(PARENT_CHECK)
    os._exit(1)
