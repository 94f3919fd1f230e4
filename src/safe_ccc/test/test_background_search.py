"""Searching beside the loop: nobody waits, nothing is left running, and the caller decides."""

import copy
import os
import sys
import time
from functools import partial

import psutil
import pytest

from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.tuning.background import BackgroundCall
from safe_ccc.tuning.retuner import OUTDATED, Retuner
from v2v_sim.synthetic import synthesize

# The spectral method compiles nothing, and finds better gains than ACC's in any waves.
FROM_ACC = {"beta": "0.6,0,0", "retune_method": "spectral"}
SETTINGS = ParameterOptions(profile="paper", set=FROM_ACC, retune=True).settings()
WAVES = synthesize(1, 100.0).speed[:, 5:2:-1].tolist()
FIRST_CHECK = 600

# It has no guard around its main part, and prints the process that works for it.
PROGRAM = """
import functools, os, time, psutil
from safe_ccc.tuning.background import BackgroundCall
call = BackgroundCall(functools.partial(time.sleep, 600))
call.poll()
(worker,) = psutil.Process().children()
print(worker.pid, flush=True)
"""
FORK_THAT_STAYS = "if not os.fork():\n    os.read(0, 1)\n    os._exit(0)\n"
ENDINGS = {
    "returns": "",
    "raises": "raise KeyboardInterrupt",
    "is killed": "os.kill(os.getpid(), 9)",
    "is killed and leaves a fork": FORK_THAT_STAYS + "os.kill(os.getpid(), 9)",
    "drops the call": "del call\ninput()",
}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return found


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def drive(retuner, settings, rows):
    """The gains that are handed over on the way."""
    found = []
    for row in rows:
        found.append(retuner.due_gains(settings))
        retuner.observe(row, settings)
    return list(filter(None, found))


@pytest.fixture
def start(spawn, tmp_path):
    def start_program(ending):
        (tmp_path / "drive.py").write_text(PROGRAM + ending)
        return spawn(sys.executable, tmp_path / "drive.py", stdin=-1)

    return start_program


@pytest.mark.parametrize("ending", ENDINGS)
def test_nothing_is_left_running_when_the_program(ending, start):
    worker = int(start(ENDINGS[ending]).stdout.readline())
    wait_for(lambda: is_gone(worker))


def test_a_fork_gets_its_own_answer_and_ends_only_its_own_process(start):
    program = start(
        "other = BackgroundCall(os.getppid)\n"
        "other.poll()\n"
        "if not (fork := os.fork()):\n"
        "    while not (parent := other.poll()): time.sleep(0.01)\n"
        "    raise SystemExit(parent != os.getpid())\n"
        "assert os.waitpid(fork, 0)[1] == 0 and worker.status() != 'zombie'\n"
    )
    assert program.wait(120) == 0, program.stderr.read()


def test_the_process_gives_way_and_a_failure_names_its_cause():
    assert wait_for(BackgroundCall(partial(os.nice, 0)).poll) == min(os.nice(0) + 15, 19)
    with pytest.raises(OSError, match="ValueError: invalid literal"):
        wait_for(BackgroundCall(partial(int, "x")).poll)


def test_a_caller_faster_than_real_time_gets_the_gains_of_a_search_within_the_step():
    (expected,) = drive(Retuner(SETTINGS), SETTINGS, WAVES)
    retuner = Retuner(SETTINGS, background=True)
    found = drive(retuner, SETTINGS, WAVES[: FIRST_CHECK + 2])
    assert not found and not retuner.events
    twin = copy.deepcopy(retuner)
    for each in (retuner, twin):
        assert wait_for(partial(drive, each, SETTINGS, WAVES[-1:])) == [expected]


def test_a_search_that_cannot_start_is_an_event_and_no_error(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    retuner = Retuner(SETTINGS, background=True)
    assert not drive(retuner, SETTINGS, WAVES)
    (event,) = retuner.events
    assert not event.accepted and "the search failed" in event.message


@pytest.mark.parametrize(
    ("change", "accepted"), [({"beta": [0.5, 0.1, 0]}, [False]), ({"v_max": 28}, [False, True])]
)
def test_gains_for_outdated_parameters_are_dropped_and_only_the_callers_own_stay(change, accepted):
    retuner, changed = Retuner(SETTINGS), SETTINGS.updated(change)
    drive(retuner, SETTINGS, WAVES[: FIRST_CHECK + 1])
    assert len(drive(retuner, changed, WAVES[FIRST_CHECK + 1 :])) == sum(accepted)
    assert [event.accepted for event in retuner.events] == accepted
    assert OUTDATED in retuner.events[0].message
    assert retuner.events[0].beta == changed.gains.beta
