"""The driver's alert: when it sounds, and when it keeps quiet."""

from itertools import groupby
from math import inf, isnan, nan
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc.parameters.options import ParameterOptions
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
        [(30, 80, 32)] * 5 + [(30, 30 - 0.1 * k, 29) for k in range(5)],
        [(0.2, 2.1 - 0.02 * k, 0) for k in range(20)],
        [(0, 6, 0), (0, 0.5, 0), (0, 6, 0)],
        [(0, 6, 0)] + [(-0.5 - 0.01 * k, 6, 0) for k in range(30)],
        [(20, nan, nan)] * 30,
        [(20, 40, 20)] * 3 + [(20, nan, nan)] * 4 + [(20, 40, 20)],
    ],
    ids=["wild speed", "slower cut-in", "creeping", "ghost", "reversing", "no radar", "dropout"],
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
