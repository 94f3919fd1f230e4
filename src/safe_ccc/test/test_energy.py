"""The shipped gains on real recordings. They were not tuned on these Michigan runs."""

import numpy as np
import pytest

import safe_ccc
from safe_ccc.parameters.profiles import share

REALISTIC = share() / "config/realistic.yaml"
FIGURES = "energy_kj_per_kg", "mean_gap_m", "rms_jerk_m_s3", "filter_active_pct"


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ({}, (3.05, 46, 0.65, 2)),
        long({"ahead": 3}, (3.38, 44.7, 0.65, 2)),
        long({"ahead": 6}, (3.04, 45.5, 0.65, 2)),
        long({"set": {"v2v_loss": 1}}, (4.55, 45, 0.9, 2)),
        long({"config": REALISTIC, "delay": 0.6}, (3.98, 57.8, 0.80, 2)),
    ],
    ids=["default", "three ahead", "six ahead", "no V2V", "sluggish"],
)
def test_they_save_without_hanging_back_or_shaking(michigan, options, limits):
    runs = [safe_ccc.run(michigan(k), retune=False, **options).summary for k in (1, 2, 3, 5)]
    means = np.mean([[summary[name] for name in FIGURES] for summary in runs], axis=0)
    assert (means <= limits).all(), means
    assert max(summary["max_gap_m"] for summary in runs) <= 92


@pytest.mark.long
@pytest.mark.parametrize(("profile", "longer"), [("default", 1.2), ("truck", 1.42)])
def test_they_carry_over_to_other_roads_with_retuning(clean_openacc, profile, longer):
    pytest.importorskip("numba")
    for file in clean_openacc:
        run = safe_ccc.run(file, profile=profile)
        ours, acc = run.summary, run.acc.summary
        assert ours["energy_kj_per_kg"] < acc["energy_kj_per_kg"]
        assert ours["mean_gap_m"] <= longer * acc["mean_gap_m"]
