from dataclasses import replace

import numpy as np
import pytest

from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.tuning.monitor import Monitor
from safe_ccc.tuning.retune import propose
from safe_ccc_common.errors import InputError
from v2v_sim.synthetic import synthesize

FROM_ACC = {"beta": "0.6,0,0"}


def waves(duration, seed=1):
    return synthesize(seed, duration).speed[:-1, 5:2:-1]


def cruise(duration, speed=23.0):
    return speed + np.random.default_rng(0).normal(0, 0.1, (round(duration * 10), 3))


def triggers(*stretches, step=0.1):
    """The time and reason of each trigger."""
    monitor = Monitor(Options(set={"step": step}).settings())
    found = {}
    for index, row in enumerate(row for stretch in stretches for row in stretch.tolist()):
        for _ in range(round(0.1 / step)):
            monitor.observe(row)
        if index % 100 == 0 and (reason := monitor.check()):
            found[index / 10] = reason
    assert len(monitor.history()) <= 3000
    return found


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.long) for n in (2, 3))])
def test_an_unchanging_hour_triggers_at_most_three_times(seed):
    assert 1 <= len(triggers(waves(3600, seed))) <= 3


@pytest.mark.parametrize("step", [0.1, 0.02])
def test_waves_after_cruising_trigger_within_two_minutes(step):
    found = triggers(cruise(400), waves(120), step=step)
    assert [reason for time, reason in found.items() if time > 400] == ["the traffic got rougher"]


@pytest.mark.parametrize(
    ("stretches", "reason"),
    [
        ((waves(400), cruise(250)), "the traffic calmed"),
        ((waves(400), waves(250) + 9), "the mean speed changed"),
        ((waves(400), waves(60)[:, :2]), "the chain went from 3 to 2 vehicles"),
    ],
)
def test_other_shifts(stretches, reason):
    assert list(triggers(*stretches).values())[-1] == reason


def test_a_brief_loss_of_a_vehicle_or_a_lone_lead_is_no_shift():
    assert max(triggers(cruise(400), cruise(20)[:, :2], cruise(100), waves(200)[:, :1])) <= 300


def test_triggers_keep_their_distance():
    flickering = [cruise(50)[:, :count] for count in (3, 2) * 6]
    assert np.diff(list(triggers(*flickering))).min() >= 60


@pytest.mark.parametrize(
    ("speeds", "cause"),
    [(waves(30), "too short"), (np.full((900, 3), 20.0), "flat"), (waves(90) * np.nan, "finite")],
)
def test_unusable_histories_are_refused(speeds, cause):
    with pytest.raises(InputError, match=cause):
        propose(speeds, 0.1, Options().settings())


@pytest.mark.parametrize("method", ["spectral", "grid", "energy"])
def test_each_method_brings_in_the_far_vehicles_once(method):
    settings = Options(set={"beta": "0.6,0", "retune_method": method}).settings()
    history = waves(150)[:, ::2]
    first = propose(history, 0.1, settings)
    assert first.cost < 0.9 * first.present_cost
    assert sum(first.gains.beta[1:]) > 0.2
    if method != "energy":
        assert first.improved
        assert not propose(history, 0.1, settings._replace(gains=first.gains)).improved


def test_worse_gains_are_not_accepted():
    settings = Options(set={"retune_method": "spectral"}).settings()
    proposal = propose(waves(150), 0.1, settings)
    assert proposal.cost > proposal.present_cost
    assert not proposal.improved


def test_retuning_from_acc_saves_energy():
    recording = synthesize(2, 300.0)
    tuned, fixed = (
        run(Options(set=FROM_ACC, retune=retune).setup(recording)).summary
        for retune in (True, False)
    )
    assert tuned["energy_kj_per_kg"] < 0.85 * fixed["energy_kj_per_kg"]


def test_the_future_changes_nothing_before_it():
    recording, change = synthesize(1, 200.0), 1500
    speed = recording.speed.copy()
    speed[change:] *= 0.9
    first, second = (
        run(Options(set=FROM_ACC).setup(r)) for r in (recording, replace(recording, speed=speed))
    )
    assert any(event.accepted and event.time < change / 10 for event in first.outcome.retunes)
    for name, column in first.trace.items():
        assert np.array_equal(column[:change], second.trace[name][:change]), name
    assert not np.array_equal(first.trace["speed"], second.trace["speed"])
