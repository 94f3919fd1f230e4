from math import inf

import numpy as np
import pytest

from safe_ccc.control.law import Law, equilibrium_gap
from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, fit_to_chain, plain_gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from v2v_sim.synthetic import synthesize

SHIPPED = [("default", n) for n in range(1, 7)] + [("truck", n) for n in (1, 2, 3, 6)]
SOME = [("default", 1), ("default", 3), ("default", 6), ("truck", 3)]


def drive(recording, profile="default", ahead=3, **changes):
    setup = Options(profile=profile, ahead=ahead, retune=False, set=changes).setup(recording)
    return run(setup).trace, setup.settings


def law_of(settings):
    return Law(settings.gains, settings.vehicle, settings.comfort)


def test_default_gains_are_the_papers_formula():
    settings = Settings()
    accel = law_of(settings).accel(0.1, 40.0, 20.0, [19.0, 18.0, 40.0 - 19], settings.policy)
    assert accel == pytest.approx(0.4 * (0.6 * 35 - 20) + 0.2 * -2 + 0.6 * 1)


def test_a_short_chain_keeps_the_total_weight_and_a_lone_lead_gets_acc():
    gains = Options(ahead=6).settings().gains
    assert sum(fit_to_chain(gains, 2, 0.6).beta) == pytest.approx(sum(gains.beta))
    assert fit_to_chain(gains, 1, 0.6) == plain_gains([0.6])


@pytest.mark.parametrize("beta", [(0.6,), (0.2, 0.4), (0.1,) * 8])
def test_beta_alone_may_change_length(beta):
    settings = Options().settings().updated({"beta": beta})
    gap = equilibrium_gap(20.0, settings.gains, settings.policy)
    accel = law_of(settings).accel(0.1, gap, 20.0, [20.0] * len(beta), settings.policy)
    assert accel == pytest.approx(0, abs=1e-9)


def test_it_coasts_between_throttle_and_brake():
    settings = Options().settings()
    light, hard = (
        law_of(settings).accel(0.1, 45.0, 20.0, [speed] * 3, settings.policy) for speed in (19, 10)
    )
    assert light == pytest.approx(-(0.0147 + 2.75e-4 * 400))
    assert hard < -2


def test_it_brakes_for_a_lower_set_speed_on_a_clear_lane():
    settings = Options(ahead=1, set={"v_max": 20}).settings()
    assert law_of(settings).accel(0.1, inf, 25.0, [20.0], settings.policy) < -1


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
    steady = equilibrium_gap(20.0, settings.gains, settings.policy)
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
