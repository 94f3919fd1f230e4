"""The public object that steps the whole cruise control."""

import doctest
from math import isnan, nan

import numpy as np
import pytest

import safe_ccc
from safe_ccc import Cruise, InputError, Lead, Sender, cruise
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
