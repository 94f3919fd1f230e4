"""Against the authors' own program (data/paper_runs.csv), and against their real automated car."""

import csv
from pathlib import Path

import numpy as np
import pytest

from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options

with (Path(__file__).parent / "data/paper_runs.csv").open() as file:
    ROWS = list(csv.DictReader(file))


# Run 5 is the paper's Table 1.
CASES = [pytest.param(row, marks=[] if row["run"] in "15" else pytest.mark.long) for row in ROWS]


@pytest.mark.parametrize("row", CASES, ids=lambda row: "-".join(list(row.values())[:5]))
def test_every_figure_matches_to_its_last_digit(michigan, row):
    beta = [row[f"beta{place}"] for place in (1, 2, 3)]
    options = Options(profile="paper", beta=beta, filter=row["filter"] == "1")
    figures = run(options.setup(michigan(row["run"]))).summary
    compared = row.keys() & figures.keys()
    assert len(compared) == 8
    for name in compared:
        last_digit = 10.0 ** -len(row[name].partition(".")[2])
        assert figures[name] == pytest.approx(float(row[name]), abs=0.51 * last_digit), name


@pytest.mark.parametrize(
    ("number", "beta", "error"),
    [
        (2, "0.5,0,0", 1.20),
        (3, "0.2,0.3,0", 0.71),
        (4, "0.2,0,0.3", 0.76),
        (5, "0.2,0.3,0.3", 0.50),
    ],
)
def test_the_unfiltered_model_follows_the_real_automated_car(michigan, number, beta, error):
    result = run(Options(profile="paper", beta=beta, filter=False).setup(michigan(number)))
    measured = result.setup.traffic.recorded_speed[:-1]

    def rms_error(speed):
        return np.sqrt(np.nanmean((speed - measured) ** 2))

    assert rms_error(result.trace["speed"]) == pytest.approx(error, abs=0.006)
    assert rms_error(result.trace["lead_speed"]) > 1.9
