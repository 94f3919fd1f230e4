"""The shipped gains on recordings that they were not tuned on."""

import numpy as np
import pytest

from safe_ccc.parameters.gains import Gains
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.tuning import evaluate


@pytest.mark.parametrize(("ahead", "saving"), [(3, 0.14), (6, 0.22)])
def test_they_beat_the_papers_law_without_hanging_back(michigan, ahead, saving):
    setups = [Options(ahead=ahead).setup(michigan(number)) for number in (1, 2, 3, 5)]
    scores = [evaluate(s.traffic, s.settings, [s.settings.gains, Gains()]) for s in setups]
    (energy, gap, largest, jerk, *_), paper = np.transpose(scores, (2, 1, 0))
    assert energy.mean() <= (1 - saving) * paper[0].mean()
    assert (gap - paper[1]).mean() <= 1
    assert (gap - paper[1]).max() <= 3
    assert largest.max() <= 80
    assert jerk.mean() <= 1.1 * paper[3].mean()


@pytest.mark.parametrize("profile", ["default", "truck"])
def test_they_carry_over_to_other_roads(clean_openacc, profile):
    for file in clean_openacc:
        setup = Options(profile=profile).setup(file)
        ours, acc = run(setup).summary, run(setup.as_acc()).summary
        assert ours["energy_kj_per_kg"] < acc["energy_kj_per_kg"]
        assert ours["mean_gap_m"] <= 1.15 * acc["mean_gap_m"]
