"""The driver's alert: when it sounds, and when it keeps quiet."""

from itertools import groupby
from math import inf, isnan, nan
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import safe_ccc
from safe_ccc import Cruise, Lead
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.profiles import share
from safe_ccc.safety.alert import Alarm, needed_braking
from safe_ccc.safety.watchdog import SensorInputs
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading


def heard(readings, period=0.1, **options):
    """The alarm's alert after each (speed, gap, lead speed), for a driver who holds the speed."""
    chosen = ParameterOptions(**options).settings()
    alarm, inputs, alerts = Alarm(chosen), SensorInputs(chosen.watchdog, 1.0), []
    for index, (speed, gap, lead_speed) in enumerate(readings):
        now = 1.0 + index * period
        inputs.take_speed(now, now, speed)
        status = CLEAR if gap == inf else TARGET
        inputs.take_radar(now, RadarReading(now, 0.0, status, index, gap, lead_speed))
        alarm.update(now, inputs, 0.0)
        alerts.append(alarm.alert)
    return alerts, alarm


def spells(alerts):
    return [alert for alert, _ in groupby(alerts)]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(1, 80), st.floats(1, 40), st.floats(0, 40), st.just(0.0) | st.floats(0.5, 9))
def test_the_braking_needed_is_the_least_that_stays_within_the_room(room, speed, lead, braking):
    def used(own):
        time = np.linspace(0, speed / own, 4001)
        moving = np.minimum(time, lead / braking) if braking else time
        return (speed * time - own * time**2 / 2 - lead * moving + braking * moving**2 / 2).max()

    needed = needed_braking(room, speed, lead, braking)
    if needed < 1e-3:
        assert used(1e-3) <= room
    else:
        assert used(needed) <= room * (1 + 1e-6) < used(0.98 * needed)


@pytest.mark.parametrize(
    ("gap", "alert"), [(30, "collision"), (55, "collision"), (60, "take over"), (100, "")]
)
def test_a_standing_car_is_judged_at_its_first_reading(gap, alert):
    alerts, alarm = heard([(25, inf, nan)] * 3 + [(25, gap, 0)])
    assert alerts == ["", "", "", alert]
    assert alarm.needed_braking == pytest.approx(25**2 / (2 * (gap - 25 * 0.2 - 2)))
    assert bool(alarm.cause) == bool(alert)


@pytest.mark.parametrize("period", [0.02, 0.1])
def test_a_lead_that_brakes_hard_is_noticed_within_half_a_second(period):
    braked = np.maximum(np.arange(-1, 0.501, period), 0)
    alerts, _ = heard([(25, 50 - 4 * time**2, 25 - 8 * time) for time in braked], period)
    assert spells(alerts) == ["", "take over"]


@pytest.mark.parametrize(("braking", "final"), [(3.0, 25 - 3.0 * (2 + 0.2 + 1.5)), (6.0, 0.0)])
def test_ordinary_braking_is_taken_to_ease_off_and_harder_braking_to_end_at_rest(braking, final):
    times = np.arange(21) / 10
    _, alarm = heard([(25, 60 - braking * time**2 / 2, 25 - braking * time) for time in times])
    room = 60 - braking * 2.2**2 / 2 - 2 + (25 - braking * 2.2 - final) ** 2 / (2 * braking)
    assert alarm.needed_braking == pytest.approx((25 - final) ** 2 / (2 * room), rel=1e-3)


@pytest.mark.parametrize("profile", ["default", "truck", "paper"])
@pytest.mark.parametrize("error", [0.3, 1.5])
def test_noise_within_the_radars_bounds_raises_nothing(profile, error):
    draw = Random(0).uniform
    readings = [(25, 40 + draw(-0.5, 0.5), 25 + draw(-error, error)) for _ in range(2000)]
    alerts, _ = heard(readings, profile=profile, set={"lead_speed_error": error})
    assert spells(alerts) == [""]


@pytest.mark.parametrize(
    "readings",
    [
        [(30, 40, 30)] * 5 + [(30, 40, 28.1)] + [(30, 40, 30)] * 5,
        [(25, 45, 25)] * 5 + [(25, 45 - 0.28 * k, 22.2) for k in range(5)],
        [(30, 80, 32)] * 5 + [(30, 30 - 0.1 * k, 29) for k in range(5)],
        [(0.2, 2.1 - 0.02 * k, 0) for k in range(20)],
        [(0, 6, 0), (0, 0.5, 0), (0, 6, 0)],
        [(0, 6, 0)] + [(-0.5 - 0.01 * k, 6, 0) for k in range(30)],
        [(20, nan, nan)] * 30,
        [(20, 40, 20)] * 3 + [(20, nan, nan)] * 4 + [(20, 40, 20)],
    ],
    ids=[
        "wild speed",
        "corrected speed",
        "slower cut-in",
        "creeping",
        "ghost",
        "reversing",
        "no radar",
        "dropout",
    ],
)
def test_what_is_no_danger_raises_nothing(readings):
    assert spells(heard(readings)[0]) == [""]


def test_an_alert_on_the_threshold_does_not_flicker():
    draw = Random(1).uniform
    wavering = [(25, 99 + draw(-3, 3) + 8 * (k // 15 % 2), 0) for k in range(150)]
    alerts, _ = heard([(25, 90, 0), *wavering] + [(25, inf, nan)] * 12)
    assert spells(alerts) == ["take over", ""]
    assert alerts[-4] and not alerts[-1]


def test_a_driver_who_drives_is_told_once_of_a_lost_radar():
    lost = [(20, 40, 20)] + [(20, nan, nan)] * 10
    _, alarm = heard(lost)
    assert (alarm.alert, alarm.cause) == ("take over", "radar not finite")
    assert isnan(alarm.needed_braking)
    assert spells(heard(lost + lost[1:] * 9)[0]) == ["", "take over", ""]


REALISTIC = {"config": share() / "config/realistic.yaml"}


@pytest.mark.parametrize("options", [{}, REALISTIC, {"profile": "truck"}, {"beta": "0.6"}])
def test_an_emergency_stop_of_the_lead_gives_one_timely_alert(chain, options):
    recording = chain(lambda time: np.clip(28 - 8 * (time - 2), 0, 28), duration=16)
    run = safe_ccc.run(recording, retune=False, **options)
    ((began, alert, _),) = run.result.alerts
    assert alert == "take over" and 2 < began <= 2.5
    assert f"take over at {began:g} s" in repr(run)


@pytest.mark.parametrize(
    "options",
    [
        REALISTIC,
        {"profile": "truck", **REALISTIC},
        {"profile": "paper"},
        {"set": {"grade": -0.05, "accel_error": 0.5}},
    ],
)
def test_an_ordinary_stop_and_start_raises_nothing(chain, options):
    recording = chain(lambda time: np.interp(time, [5, 15, 22, 35], [22, 0, 0, 13]), duration=35)
    assert safe_ccc.run(recording, retune=False, **options).result.alerts == []


@pytest.mark.parametrize(("driver", "desired"), [(False, None), (False, 2.0), (True, None)])
def test_it_guards_whoever_drives(driver, desired):
    cruise = Cruise(driver=driver, retune=False)
    assert cruise.step(0.0, 25.0, None, desired=desired).alert == ""
    command = cruise.step(0.1, 25.0, Lead(30.0, 0.0), desired=desired)
    assert (command.alert, command.commanding) == ("collision", not driver)


def test_a_lost_input_calls_the_driver_until_it_is_back(chain):
    fault = {"fault": "command_silent", "fault_start": 1, "fault_duration": 7}
    run = safe_ccc.run(chain(20.0, duration=12), retune=False, set=fault)
    ((began, alert, lasted),) = run.result.alerts
    assert (began, alert) == (run.result.outcome.stops[0][0], "take over")
    assert began + lasted == pytest.approx(9, abs=0.15)
