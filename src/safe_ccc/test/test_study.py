import json
from dataclasses import replace

import numpy as np
import pytest

import safe_ccc
from safe_ccc.sim.options import Options
from safe_ccc.sim.study.experiment import ACC, BEST_ACC, BEST_CCC, CCC
from safe_ccc.sim.tuning import search
from safe_ccc.tuning import energy

SHORT = {"profile": "paper", "ahead": 2, "stop": 100}


@pytest.fixture(scope="module")
def bags():
    return [safe_ccc.load(bag) for bag in safe_ccc.shipped_bags()[:3]]


@pytest.fixture(scope="module")
def study(bags):
    return safe_ccc.run_study(*bags, **SHORT)


def test_reproduces_the_papers_gains_and_optima(michigan):
    summary = safe_ccc.run_study(*map(michigan, range(1, 6)), profile="paper").summary
    found = {name: design["filter"] for name, design in summary["designs"].items()}
    beta = {name: [gains["beta"] for gains in found[name]["gains"]] for name in found}
    assert beta["acc"] == [(0.5,)] * 3 + [(0.6,)] * 2
    assert beta["ccc"] == [(0, 0.1, 0.7)] * 3 + [(0, 0.2, 0.6), (0, 0.3, 0.7)]
    best = [(0, 0.2, 0.8), (0, 0.2, 1), (0.2, 0.2, 0.7), (0, 0.4, 0.8), (0, 0.5, 0.8)]
    assert beta["best_ccc"] == best
    optima = np.diag(found["best_ccc"]["energy_kj_per_kg"])
    assert optima == pytest.approx([3.5257, 3.4305, 3.6511, 3.9179, 4.1963], abs=5e-5)
    table_1 = summary["filter_case"]["acc"]
    assert table_1["no_filter"]["paper_unsafe_time_pct"] == pytest.approx(10.52)
    assert table_1["filter"]["brake_energy_kj_per_kg"] == pytest.approx(3.6289, abs=5e-5)


@pytest.mark.parametrize("state", ["filter", "no_filter"])
def test_an_entry_is_the_run_with_one_recordings_gains_on_another(study, bags, state):
    trials = study.summary["designs"]["ccc"][state]
    gains = safe_ccc.tune(bags[0], method="spectral", **SHORT).gains
    assert trials["gains"][0] == gains._asdict()
    driven = safe_ccc.run(bags[2], beta=gains.beta, filter=state == "filter", **SHORT).summary
    for key in ("energy_kj_per_kg", "mean_gap_m", "max_gap_m", "min_gap_m", "rms_jerk_m_s3"):
        assert trials[key][0][2] == pytest.approx(driven[key], rel=1e-6)


def test_means_leave_out_the_recording_tuned_on(study):
    trials = study.summary["designs"]["ccc"]["filter"]
    table = np.array(trials["energy_kj_per_kg"])
    assert trials["mean_energy_kj_per_kg"] == pytest.approx((table.sum() - table.trace()) / 6)


@pytest.mark.parametrize("filtered", [True, False])
def test_no_test_beats_the_optimum(study, filtered):
    for design, best in ((ACC, BEST_ACC), (CCC, BEST_CCC)):
        tests, optimum = (study.result.tests(d, filtered=filtered) for d in (design, best))
        assert (tests >= optimum).all()
        assert (tests > optimum).any()


def test_command_credits_regeneration_and_writes_the_report(study, cli, tmp_path):
    words = ["study", *safe_ccc.shipped_bags()[:3], "--profile=paper", "--ahead=2", "--to=100"]
    credited = cli.json(*words, "--regeneration", 0.6, "--report", tmp_path / "study.html")
    ours, plain = (s["designs"]["acc"]["filter"] for s in (credited, study.summary))
    assert ours["mean_energy_kj_per_kg"] < 0.9 * plain["mean_energy_kj_per_kg"]
    page = (tmp_path / "study.html").read_text()
    assert f"{credited['connectivity_saving_pct']['ccc']:.1f} % less" in page
    assert "regeneration: 0.6" in page
    assert "synthetic traffic" in page


def test_fair_acc_is_our_tuner_with_one_vehicle_ahead(bags, monkeypatch):
    monkeypatch.setattr(energy, "THOROUGH", energy.THOROUGH._replace(generations=3))
    summary = safe_ccc.run_study(*bags[:2], ahead=2, stop=60).summary
    acc, ccc = (summary["designs"][name]["filter"] for name in ("tuned_acc", "tuned_ccc"))
    # Unlike `tune`, a study never starts from the shipped gains.
    alone = Options(beta=[0.6], stop=60).setup(bags[1])
    assert acc["gains"][1] == search([alone.traffic], alone.settings, "energy").gains._asdict()
    ratio = ccc["mean_energy_kj_per_kg"] / acc["mean_energy_kj_per_kg"]
    assert summary["connectivity_saving_pct"]["tuned_ccc"] == pytest.approx(100 * (1 - ratio))


def test_prints_each_designs_mean(study):
    rows = [[cell.strip() for cell in line.split("|")[1:3]] for line in str(study).splitlines()]
    for design in (ACC, BEST_ACC, CCC, BEST_CCC):
        assert [design.title, f"{study.result.tests(design).mean():.3f}"] in rows


def test_says_what_it_leaves_out(bags):
    twins = [replace(bag, name="$a$") for bag in bags[:2]]
    study = safe_ccc.run_study(*twins, method="spectral", ahead=5, stop=20, set={"v2v_loss": 0.1})
    assert [note.split()[:3] for note in study.notes] == [
        ["A", "study", "has"],
        ["Best", "CCC", "is"],
    ]
    assert list(study.summary["designs"]) == ["acc", "best_acc", "ccc"]
    assert study.html().count(">$a$ (2)</text>") == 2


def test_parked_traffic_has_no_saving(chain):
    parked = chain(0.0, 0.0, duration=5.0)
    study = safe_ccc.run_study(parked, parked, method="spectral")
    assert json.loads(json.dumps(study.summary, allow_nan=False))["collision"] is False
    assert "nan" not in str(study)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "two recordings"),
        (["--no-filter"], "leave the filter on"),
        (["--ahead=1"], "two vehicles ahead"),
        (["--seat=2"], "only one vehicle is ahead"),
        (["--beta=0.5"], "no beta"),
        (["--regeneration=60"], "regeneration must be a number from 0 to 1"),
    ],
)
def test_refuses_what_cannot_be_studied(words, cause, cli):
    bags = safe_ccc.shipped_bags()[: 2 if words else 1]
    assert cause in cli.error("study", *bags, *words)
