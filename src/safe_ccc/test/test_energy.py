"""The shipped gains on real recordings. They were not tuned on these Michigan runs."""

import numpy as np
import pytest

import safe_ccc
from safe_ccc.parameters.profiles import share

REALISTIC = share() / "config/realistic.yaml"
FIGURES = "energy_kj_per_kg", "mean_gap_m", "rms_jerk_m_s3", "filter_active_pct"


@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ({}, (3.28, 43.5, 0.65, 2)),
        ({"ahead": 6}, (2.98, 43.5, 0.65, 2)),
        ({"set": {"v2v_loss": 1}}, (4.80, 43.5, 0.80, 2)),
        ({"config": REALISTIC, "delay": 0.6}, (4.05, 56, 0.80, 25)),
    ],
    ids=["default", "six ahead", "no V2V", "sluggish"],
)
def test_they_save_without_hanging_back_or_shaking(michigan, options, limits):
    runs = [safe_ccc.run(michigan(k), retune=False, **options).summary for k in (1, 2, 3, 5)]
    means = np.mean([[summary[name] for name in FIGURES] for summary in runs], axis=0)
    assert (means <= limits).all(), means
    assert max(summary["max_gap_m"] for summary in runs) <= 85


@pytest.mark.parametrize("profile", ["default", "truck"])
def test_they_carry_over_to_other_roads_with_retuning(clean_openacc, profile):
    pytest.importorskip("numba")
    for file in clean_openacc:
        run = safe_ccc.run(file, profile=profile)
        ours, acc = run.summary, run.acc.summary
        assert ours["energy_kj_per_kg"] < acc["energy_kj_per_kg"]
        assert ours["mean_gap_m"] <= 1.15 * acc["mean_gap_m"]
