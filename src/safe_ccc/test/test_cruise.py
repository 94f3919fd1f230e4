"""The public object that steps the whole cruise control."""

import copy
import doctest
import pickle
from math import inf, isnan, nan

import numpy as np
import pytest

import safe_ccc
from safe_ccc import Cruise, InputError, Lead, Sender, cruise
from safe_ccc.safety.engagement import State
from safe_ccc.safety.reasons import Action, Defect


def test_the_docstring_is_true():
    assert doctest.testmod(cruise) == (0, 2)


@pytest.mark.parametrize("origin", [0.0, -50.0, 1.8e9])
def test_it_commands_as_run_does_from_any_origin(chain, origin):
    def speed(time):
        return 20 + 4 * np.sin(time / 4)

    trace = safe_ccc.run(chain(speed, duration=30), ahead=1).trace
    ours = Cruise(ahead=1)
    rows = zip(trace["time"], trace["speed"], trace["gap"], trace["lead_speed"], strict=True)
    commands = [ours.step(origin + time, own, Lead(*lead)).accel for time, own, *lead in rows]
    assert commands == pytest.approx(trace["accel_safe"], abs=5e-3 if origin > 1e6 else 1e-6)


def test_slow_senders_ahead_make_it_slow_down_early():
    def last(senders):
        ours = Cruise(retune=False)
        return [ours.step(k / 10, 20, Lead(43, 20), senders).accel for k in range(30)][-1]

    assert last([Sender(2, 75, 17), Sender(3, 105, 15)]) < last([]) - 0.3


def test_it_guards_a_request_and_says_why():
    ours = Cruise(retune=False)
    assert ours.step(0.0, 20, None, desired=1.0)[:4] == (1.0, 1.0, "", True)
    lost = ours.step(0.1, 20, Lead(nan, nan), desired=1.0)
    assert (lost.accel, lost.reason) == (0.0, "bridging: radar not finite")
    assert (lost.reason.action, lost.reason.cause.defect) == (Action.BRIDGING, Defect.NOT_FINITE)


def test_with_a_driver_it_commands_only_while_engaged():
    ours = Cruise(driver=True, retune=False)
    assert ours.engage() == "radar missing"
    idle = ours.step(0.0, 20, Lead(80, 20))
    assert isnan(idle.accel)
    assert (idle.commanding, idle.reason) == (False, "not engaged")
    assert ours.engage() == ""
    assert ours.step(0.1, 20, Lead(80, 20)).commanding
    ours.override()
    assert ours.step(0.2, 20, Lead(80, 20)).reason == "driver override"
    assert ours.engage() == "the driver is overriding"


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"delay": 0.3}, "cannot change"), ({"vmax": 3}, "did you mean"), ({"tau": -1}, "must be")],
)
def test_configure_takes_all_or_nothing(change, cause):
    ours = Cruise(retune=False)
    with pytest.raises(InputError, match=cause):
        ours.configure(v_max=10, **change)
    assert ours.settings.policy.v_max == 35


def engaged(**parameters):
    ours = Cruise(driver=True, retune=False, set=parameters)
    ours.step(0.0, 20, None, ceiling=0.0 if parameters else None)
    assert ours.engage() == ""
    return ours


@pytest.mark.parametrize("lead", [Lead(nan, nan), None])
@pytest.mark.parametrize("tick", [0.0, -0.1])
def test_a_clock_that_does_not_advance_ends_in_a_stop(lead, tick):
    ours = engaged()
    commands = [ours.step(0.1 + tick * k, 20, lead, desired=1.0) for k in range(15)]
    assert all(command.accel <= 0 for command in commands[2:])
    assert (commands[-1].state, commands[-1].reason) == (State.FAULT, "stopping: clock frozen")


def test_a_time_that_is_repeated_once_is_bridged():
    ours = Cruise(retune=False)
    reasons = [ours.step(t, 20, None, desired=1.0).reason for t in (0, 0.1, 0.1, 0.2, 0.3)]
    assert reasons == ["", "", "bridging: clock frozen", "", ""]


@pytest.mark.parametrize("driver", [False, True])
@pytest.mark.parametrize("stall", [1.5, 3600])
def test_a_stall_is_a_fault_and_does_not_release_the_brake(driver, stall):
    ours = engaged() if driver else Cruise(retune=False)
    assert ours.step(0.1, 20, Lead(25, 0), desired=0.5).accel == -6
    late, after = (ours.step(stall + time, 12, None, desired=0.5) for time in (0.1, 0.2))
    assert (late.accel, late.reason, late.state) == (-1.5, "stopping: step late", State.FAULT)
    assert after.accel == pytest.approx(-1.5 if driver else -1.25)


@pytest.mark.parametrize("lead", [None, Lead(nan, nan)])
@pytest.mark.parametrize("given", ["desired", "ceiling"])
def test_no_command_is_below_full_braking(lead, given):
    assert Cruise(retune=False).step(0.0, 20, lead, **{given: -1e6}).accel == -6


def test_a_ceiling_acts_at_once_on_any_request_and_none_is_no_ceiling():
    ours = Cruise(retune=False)
    assert ours.step(0.0, 20, None, desired=1.0, ceiling=-4.0)[:3] == (-4.0, 1.0, "ceiling")
    assert ours.step(0.1, 20, None, ceiling=-5.0).accel == -5
    assert {ours.step(k / 10, 20, None, desired=1.0)[:3] for k in range(2, 20)} == {(1.0, 1.0, "")}


@pytest.mark.parametrize("bad", [nan, inf, -inf])
def test_a_ceiling_that_is_not_finite_is_a_lost_input(bad):
    ours = engaged()
    commands = [ours.step(k / 10, 20, None, desired=1.0, ceiling=bad) for k in range(1, 10)]
    assert all(command.accel <= 0 for command in commands)
    assert (commands[-1].reason, commands[-1].alert) == (
        "stopping: ceiling not finite",
        "take over",
    )


def test_a_required_ceiling_is_needed_to_engage_and_to_go_on():
    ours = engaged(require_ceiling=True)
    assert [ours.step(k / 10, 20, None) for k in range(1, 10)][-1].state is State.FAULT
    waiting = Cruise(driver=True, retune=False, set={"require_ceiling": True})
    waiting.step(0.0, 20, None)
    assert waiting.engage() == "ceiling missing"


def test_the_alert_sounds_while_disengaged():
    assert Cruise(driver=True, retune=False).step(0.0, 25, Lead(30, 0)).alert == "collision"


@pytest.mark.parametrize(
    "copied",
    [copy.copy, copy.deepcopy, lambda c: pickle.loads(pickle.dumps(c)), lambda c: c._replace()],
)
def test_a_copy_of_a_command_keeps_its_attributes(copied):
    command = Cruise(retune=False).step(0.0, 25, Lead(30, 0), desired=0.0)
    twin = copied(command)
    assert (twin, twin.source, twin.alert) == (command, "external", "collision")
    assert (len(twin), twin.reason.action) == (5, Action.RECOVERING)
