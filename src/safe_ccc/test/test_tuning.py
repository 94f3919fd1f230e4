import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import safe_ccc
from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, is_plain
from safe_ccc.parameters.profiles import share
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.script import Car, Scenario, steady
from safe_ccc.sim.tuning import evaluate, search
from safe_ccc.tuning import batch, compiling, energy
from safe_ccc.tuning.evolution import evolve
from safe_ccc.tuning.limits import Limits
from safe_ccc.tuning.spectral import Spectrum
from safe_ccc.tuning.waves import wave_growth
from safe_ccc_common import declaration
from safe_ccc_common.errors import InputError
from v2v_sim.synthetic import synthesize

FIGURES = "energy_kj_per_kg", "mean_gap_m", "max_gap_m", "rms_jerk_m_s3", "min_gap_m"
WAVES = synthesize(3, 200.0)  # with a full stop
LONG = pytest.mark.long


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(energy, "THOROUGH", energy.Effort(24, 10, 0.6, 5e-4))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"ahead": 1},
        {"ahead": 6, "filter": False},
        {"beta": "0,0.2,0.6"},
        {"profile": "paper"},
        {"profile": "truck"},
        {"config": share() / "config/realistic.yaml", "set": {"radar_dropout": 0}},
        {"delay": 0.25, "set": {"actuator_lag": 0.3, "brake_buildup": 10, "regeneration": 0.5}},
        {"set": {"style": "eco"}},
        {"set": {"time_gap": 2, "grade": 0.02, "step": 0.05}},
    ],
    ids=str,
)
def test_the_batch_agrees_with_the_offline_loop(options):
    setup = Options(retune=False, **options).setup(WAVES)
    summary = run(setup).summary
    scores = evaluate(setup.traffic, setup.settings, [setup.settings.gains])
    assert np.ravel(scores)[:5] == pytest.approx([summary[name] for name in FIGURES], rel=1e-7)


@settings(max_examples=6)
@given(
    delay=st.sampled_from([0.0, 0.2, 0.6]) | st.floats(0, 0.8),
    spread=st.sampled_from([0.0, 0.5, 1.0]) | st.floats(0, 1),
    vehicle=st.fixed_dictionaries(
        {
            "actuator_lag": st.just(0.0) | st.floats(0.05, 0.5),
            "brake_buildup": st.just(0.0) | st.floats(4, 30),
            "max_braking": st.floats(3, 9),
            "accel_error": st.floats(0, 0.5),
            "speed_error": st.floats(0, 0.3),
            "grade": st.floats(0, 0.03),
        }
    ),
    profile=st.sampled_from(["default", "truck"]),
)
def test_the_batch_agrees_with_run_for_any_vehicle(delay, spread, vehicle, profile):
    changes = {**vehicle, "delay_spread": spread * delay}
    setup = Options(profile=profile, delay=delay, set=changes, retune=False, stop=50).setup(WAVES)
    summary = run(setup).summary
    scores = evaluate(setup.traffic, setup.settings, [setup.settings.gains])
    assert np.ravel(scores)[:5] == pytest.approx([summary[name] for name in FIGURES], rel=1e-6)


def test_the_batch_takes_holes_and_an_unknown_start_gap():
    speed = WAVES.speed.copy()
    speed[300:600, 4] = np.nan
    setup = Options(retune=False).setup(replace(WAVES, speed=speed, gap=np.nan * WAVES.gap))
    assert np.isnan(setup.traffic.speed).any()
    scores = evaluate(setup.traffic, setup.settings, [setup.settings.gains])
    assert scores.energy[0] == pytest.approx(run(setup).summary["energy_kj_per_kg"], rel=0.03)


@pytest.mark.parametrize(
    ("number", "spectral", "grid", "least"),
    [
        (1, (0, 0.1, 0.7), (0, 0.2, 0.8), 3.5257),
        pytest.param(2, (0, 0.1, 0.7), (0, 0.2, 1.0), 3.4305, marks=LONG),
        pytest.param(3, (0, 0.1, 0.7), (0.2, 0.2, 0.7), 3.6511, marks=LONG),
        pytest.param(4, (0, 0.2, 0.6), (0, 0.4, 0.8), 3.9179, marks=LONG),
        (5, (0, 0.3, 0.7), (0, 0.5, 0.8), 4.1963),
    ],
)
def test_the_papers_optima(michigan, number, spectral, grid, least):
    setup = Options(profile="paper").setup(michigan(number))
    assert search([setup.traffic], setup.settings, "spectral").gains.beta == spectral
    found = search([setup.traffic], setup.settings, "grid")
    assert (found.gains.beta, round(found.cost, 4)) == (grid, least)


def test_j_of_a_sine_is_its_acceleration_power():
    omega = 2 * np.pi / 20
    speeds = 20 + 3 * np.sin(omega * 0.1 * np.arange(2000))[:, None]
    s = 1j * omega
    gain = abs((0.24 + 0.5 * s) / (s**2 + 0.9 * s + 0.24))
    spectrum = Spectrum(speeds, 0.1, Options(profile="paper").settings())
    assert spectrum.cost((0.5,)) == pytest.approx((3 * omega * gain) ** 2)


def test_the_continuous_search_beats_the_grids_points():
    setup = Options(profile="paper").setup(WAVES)
    on_grid, between = (
        search([setup.traffic], setup.settings, "spectral", continuous=c) for c in (False, True)
    )
    assert 0.9 * on_grid.cost < between.cost < on_grid.cost


@pytest.mark.parametrize("method", ["spectral", "grid", "energy"])
def test_tuned_gains_are_stable_under_a_long_delay(quick, method):
    setup = Options(ahead=2, delay=0.6).setup(WAVES)
    limits = Limits(extra_gap=5)
    gains = search([setup.traffic], setup.settings, method, limits=limits).gains
    assert is_stable(gains, setup.settings.vehicle, 0.1)
    assert is_plain(gains) == (method != "energy")


@pytest.mark.parametrize("limits", [Limits(), Limits(extra_gap=-1, jerk_ratio=1.0)])
def test_the_energy_search_saves_within_its_limits(quick, limits):
    setup = Options().setup(WAVES)
    found = search([setup.traffic], setup.settings, "energy", limits=limits)
    scores = evaluate(setup.traffic, setup.settings, [found.gains, Gains()])
    assert found.cost == pytest.approx(scores.energy[0])
    assert found.cost < 0.97 * scores.energy[1]
    assert scores.mean_gap[0] <= scores.mean_gap[1] + limits.extra_gap
    assert scores.rms_jerk[0] <= scores.rms_jerk[1] * limits.jerk_ratio


@pytest.mark.parametrize(
    "vehicle",
    [{"delay": 0.6}, pytest.param({"config": share() / "config/realistic.yaml"}, marks=LONG)],
)
def test_tuning_a_sluggish_car_does_no_worse_than_none_and_deepens_no_wave(quick, vehicle):
    options = {"stop": 120, "retune": False, **vehicle}
    tuned, before = safe_ccc.tune(WAVES, **options), safe_ccc.run(WAVES, **options)
    after = safe_ccc.run(WAVES, set=tuned.gains._asdict(), **options).summary
    assert after["energy_kj_per_kg"] == tuned.cost <= before.summary["energy_kj_per_kg"]
    assert after["filter_active_pct"] <= 5
    settings = before.result.setup.settings
    growth, allowed = wave_growth([tuned.gains, settings.gains], settings)
    assert growth <= max(allowed, 0)


def test_tuning_keeps_the_eco_style(quick):
    options = {"stop": 100, "retune": False, "set": {"style": "eco"}}
    tuned, before = safe_ccc.tune(WAVES, **options), safe_ccc.run(WAVES, **options).summary
    options["set"] |= tuned.gains._asdict()
    after = safe_ccc.run(WAVES, **options).summary
    assert after["energy_kj_per_kg"] == tuned.cost < before["energy_kj_per_kg"]


def test_the_batch_follows_cut_ins_and_clear_stretches():
    leaving = Car(45, steady(20), [(8.0, 0.0), (10.0, 3.5)])
    entering = Car(120, steady(17), [(20.0, 3.5), (22.0, 0.0)])
    scenario = Scenario("", "", 20, [leaving, entering], 60, {"v_max": 20})
    setup = scenario.setup(Options(ahead=1).settings())
    summary = run(setup).summary
    scores = evaluate(setup.traffic, setup.settings, [setup.settings.gains])
    assert np.ravel(scores)[:5] == pytest.approx([summary[name] for name in FIGURES], rel=1e-3)


def test_gains_that_deepen_waves_are_known():
    sluggish = Gains(alpha=0.4, kappa=1.0, beta=(0.1,))
    growth = wave_growth([sluggish, Gains(beta=(0.8,))], Options(ahead=1).settings())
    assert growth[0] > 0.1 > 0.01 > growth[1]


def test_without_numba_the_batch_gives_the_same_scores(monkeypatch):
    setup = Options(stop=40, delay=0.35).setup(WAVES)
    candidates = [setup.settings.gains, Gains()]
    compiled = evaluate(setup.traffic, setup.settings, candidates)
    monkeypatch.setattr(batch, "has_numba", lambda: False)
    interpreted = evaluate(setup.traffic, setup.settings, candidates)
    assert np.ravel(interpreted) == pytest.approx(np.ravel(compiled), rel=1e-9)


def test_impossible_limits_are_refused(quick):
    setup = Options().setup(WAVES)
    with pytest.raises(InputError, match="keep to the limits"):
        search([setup.traffic], setup.settings, "energy", limits=Limits(extra_gap=-40))


def test_the_thread_count_changes_nothing(quick, monkeypatch):
    setup, found = Options().setup(synthesize(1, 80.0)), []
    for threads in "13":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        found.append(search([setup.traffic], setup.settings, "energy")[:2])
    assert found[0] == found[1]


def test_evolution_finds_the_bottom_of_a_narrow_valley():
    costs = []

    def valley(points):
        x, y = points.T
        costs.append(100 * (y - x**2) ** 2 + (1 - x) ** 2)
        return costs[-1]

    evolve(valley, np.array([-1.0, 1.0]), 0.5, 16, 100)
    assert costs[-1].min() < 1e-8


CACHED = """
import sys, numpy as np
from pathlib import Path
from safe_ccc.tuning import compiling
compiling.PACKAGE, compiling.SOURCES = Path("blocked"), [Path(".")]
from entry import entry
result = np.zeros(1)
compiling.run_compiled(entry, [[result]])
print(result[0], *sorted(Path("cache").rglob("*.nbc")))
"""


def test_cached_code_follows_every_source_and_survives_damage(tmp_path):
    (tmp_path / "blocked").touch()  # no folder can be made there, as in a read-only install
    (tmp_path / "entry.py").write_text(
        "from equation import value\ndef entry(result):\n    result[0] = value()\n"
    )

    def answer(number):
        (tmp_path / "equation.py").write_text(f"N = {number}\ndef value():\n    return N\n")
        environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", CACHED]
        value, *files = subprocess.check_output(command, cwd=tmp_path, env=environment).split()
        return float(value), len(files)

    assert [answer(1), answer(2)] == [(1, 1), (2, 2)]
    for file in (tmp_path / "cache").rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:-99])
    assert answer(2) == (2, 2)


def test_the_cache_key_covers_the_shared_declarations():
    assert Path(declaration.__file__).parent in compiling.SOURCES


@pytest.mark.parametrize("method", ["grid", "energy"])
def test_a_tuned_file_gives_the_tuned_cost(cli, repository, tmp_path, method):
    traffic = repository / "bags/synthetic_1", "--to", 40, "--ahead", 1
    tuned = cli.json("tune", *traffic, "--method", method, "-o", tmp_path / "gains.yaml")
    driven = cli.json("run", *traffic, "--config", tmp_path / "gains.yaml", "--no-retune")
    assert driven["energy_kj_per_kg"] == pytest.approx(tuned["cost"], rel=1e-7)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--method", "grid", "--ahead", 6), "up to 4"),
        (("--method", "grid", "--max-gap", 60), "only to --method energy"),
        (("--jerk-ratio", "nan"), "must be finite"),
    ],
)
def test_tune_refuses(cli, repository, words, cause):
    assert cause in cli.error("tune", repository / "bags/synthetic_1", *words)
