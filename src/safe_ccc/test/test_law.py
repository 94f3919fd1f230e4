from math import inf

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc import Cruise, Lead
from safe_ccc.control.controller import Controller
from safe_ccc.control.spacing import steady_gap
from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, fit_to_chain, plain_gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.tuning.waves import wave_growth
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading, V2VSender
from v2v_sim.synthetic import synthesize

SHIPPED = [("default", n) for n in range(1, 7)] + [("truck", n) for n in (1, 2, 3, 6)]
SOME = [("default", 1), ("default", 3), ("default", 6), ("truck", 3)]


def drive(recording, profile="default", ahead=3, **changes):
    setup = Options(profile=profile, ahead=ahead, retune=False, set=changes).setup(recording)
    return run(setup).trace, setup.settings


def settled(settings, gap, speed, ahead):
    """The controller's command once it has seen the same scene for three seconds."""
    controller = Controller(settings, 1.0)
    senders = [V2VSender(k, 0.0, gap + 30 * k, 0.0, 0.0, v, 0.0) for k, v in enumerate(ahead)]
    for now in 1 + 0.1 * np.arange(30):
        radar = RadarReading(now, 0.0, TARGET if ahead else CLEAR, 1, gap, *ahead[:1])
        accel = controller.step(now, speed, radar, senders)
    return accel


def test_default_gains_are_the_papers_formula():
    accel = settled(Settings(), 40.0, 20.0, [19.0, 18.0, 21.0])
    assert accel == pytest.approx(0.4 * (0.6 * 35 - 20) + 0.2 * -2 + 0.6 * 1)


def test_a_short_chain_keeps_the_total_weight_and_a_lone_lead_gets_a_law_of_its_own():
    gains = Options(ahead=6).settings().gains
    assert sum(fit_to_chain(gains, 2, 0.6).beta) == pytest.approx(sum(gains.beta))
    assert fit_to_chain(Gains(), 1, 0.6) == plain_gains([0.6])
    alone = fit_to_chain(gains, 1, 0.6)
    assert (alone.brake_alpha, alone.beta) == (gains.brake_alpha, (sum(gains.beta),))


@pytest.mark.parametrize("beta", [(0.6,), (0.2, 0.4), (0.1,) * 8])
@pytest.mark.parametrize("heard", [1, 3])
def test_the_steady_gap_is_the_same_for_any_chain(beta, heard):
    settings = Options().settings().updated({"beta": beta})
    gap = steady_gap(20.0, settings.gains, settings)
    assert settled(settings, gap, 20.0, [20.0] * heard) == pytest.approx(0, abs=1e-9)


def test_it_coasts_between_throttle_and_brake():
    settings = Options().settings()
    light, hard = (settled(settings, 38.0, 20.0, [speed] * 3) for speed in (19.9, 13.0))
    assert light == pytest.approx(-(0.0147 + 2.75e-4 * 400))
    assert hard < -1.5


def test_it_brakes_gently_for_a_lower_set_speed_on_a_clear_lane():
    assert settled(Options(set={"v_max": 15}).settings(), inf, 25.0, []) == pytest.approx(-0.8)


@hypothesis.settings(max_examples=12)
@given(st.floats(0, 1), st.floats(0, 0.4), st.floats(3.5, 8), st.floats(5, 30), st.booleans())
def test_it_keeps_clear_of_the_filter_on_any_vehicle(chain, delay, lag, braking, speed, set_gap):
    vehicle = {"delay": delay, "actuator_lag": lag, "max_braking": braking}
    vehicle["time_gap"] = float(set_gap)  # 1 s is shorter than many of these vehicles can hold
    trace, _ = drive(chain(speed, duration=30), radar_gap_noise=0.1, **vehicle)
    assert not trace["filter_active"].any()


def test_a_truck_behind_a_lone_lead_is_left_alone_by_the_filter(chain):
    noise = {"radar_gap_noise": 0.15, "radar_speed_noise": 0.1}
    trace, _ = drive(chain(25.0, duration=120, start_gap=70), "truck", **noise)
    assert trace["filter_active"].mean() < 0.01


def test_the_grade_is_not_estimated_while_the_driver_drives():
    def first_command(steps_by_driver):
        cruise = Cruise(driver=True, retune=False)
        for index in range(steps_by_driver):
            cruise.step(index / 10, 20.0, Lead(60.0, 20.0))
        assert cruise.engage() == ""
        return cruise.step(steps_by_driver / 10, 20.0, Lead(60.0, 20.0)).desired

    assert first_command(200) == pytest.approx(first_command(30), abs=0.15)


@pytest.mark.parametrize(("profile", "ahead"), SHIPPED)
def test_shipped_gains_deepen_no_wave(profile, ahead):
    pytest.importorskip("numba")
    settings = Options(profile=profile, ahead=ahead).settings()
    assert wave_growth([settings.gains], settings) <= 0


def test_stability_covers_the_brakes_law():
    settings = Settings()
    assert is_stable(Gains(brake_alpha=0.1, brake_beta=(1.0,)), settings.vehicle, 0.1)
    assert not is_stable(Gains(brake_alpha=0.1, brake_beta=(7.0,)), settings.vehicle, 0.1)


@pytest.mark.parametrize(("profile", "ahead"), SHIPPED)
def test_shipped_gains_are_stable_and_stay_off_the_filter(chain, profile, ahead):
    for speed in (5.0, 18.0, 29.5 if profile == "truck" else 34.5):
        noise = {"radar_gap_noise": 0.15, "radar_speed_noise": 0.1}
        trace, settings = drive(chain(*[speed] * ahead, duration=20), profile, ahead, **noise)
        assert not trace["filter_active"].any()
    assert len(settings.gains.beta) == ahead
    assert settings.gains.brake_alpha > 0
    assert is_stable(settings.gains, settings.vehicle, settings.timing.step)


@pytest.mark.parametrize(("profile", "ahead"), SOME)
def test_it_closes_a_large_gap_and_settles(chain, profile, ahead):
    trace, settings = drive(chain(*[20.0] * ahead, duration=240, start_gap=160), profile, ahead)
    steady = steady_gap(20.0, settings.gains, settings)
    assert trace["gap"][400] < 1.4 * steady
    assert trace["gap"][-400:] == pytest.approx(steady, abs=1.5)
    assert np.ptp(trace["speed"][-400:]) < 0.05


def test_a_set_time_gap_is_held(chain):
    trace, _ = drive(chain(20.0, 20.0, 20.0, duration=150, start_gap=40), time_gap=2.5)
    assert trace["gap"][-1] == pytest.approx(5 + 2.5 * 20, abs=0.3)


@pytest.mark.parametrize(("profile", "ahead"), SOME)
def test_it_stops_behind_a_stopped_lead_and_pulls_away(chain, profile, ahead):
    def lead(time):
        return np.interp(time, [5, 15, 50, 60], [20, 0, 0, 15])

    trace, _ = drive(chain(*[lead] * ahead, duration=70), profile, ahead)
    assert trace["speed"][490] == 0
    assert 4 < trace["gap"][490] < 7.1
    assert trace["accel"].min() > -3.6
    assert trace["speed"][650] > 13


def test_it_drives_alike_at_any_rate():
    waves = synthesize(1, 100.0)
    slow, fast = (drive(waves, step=step)[0] for step in (0.1, 0.02))
    assert fast["speed"][::5] == pytest.approx(slow["speed"], abs=0.5)
    assert fast["energy_kj_per_kg"][-1] == pytest.approx(slow["energy_kj_per_kg"][-1], rel=0.02)
