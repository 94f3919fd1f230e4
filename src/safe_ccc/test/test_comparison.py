"""Savings are stated only over the same trip, and also over what the replaced vehicle did."""

import html
import shlex
from dataclasses import replace

import numpy as np
import pytest

import safe_ccc
from v2v_sim.synthetic import synthesize


def run(recording, **options):
    return safe_ccc.run(recording, retune=False, **options)


def test_a_recording_of_our_own_run_shows_no_saving_over_it():
    traffic = synthesize(3, 60.0, 3)
    options = {"set": {"grade": 0.01, "resistance_scale": 1.2}}
    first = run(traffic, **options)
    speed = traffic.speed.copy()
    speed[:, -1] = [*first.trace["speed"], first.result.end_speed]
    again = run(replace(traffic, speed=speed), **options)
    assert again.saving_pct["recorded"] == pytest.approx(0, abs=0.3)
    assert f"{first.saving_pct['recorded']:.1f} % less than the recorded vehicle" in repr(first)

    speed[1:-1, -1] += np.random.default_rng(0).normal(0, 0.1, len(speed) - 2)
    noisy = run(replace(traffic, speed=speed), **options)
    assert noisy.saving_pct["recorded"] == pytest.approx(0, abs=5)


@pytest.mark.parametrize(
    ("lead", "parameters", "why"),
    [
        (20.0, {"fault": "radar_silent", "fault_start": 5}, "ego was stopped at 5"),
        (33.0, {"v_max": 25}, "lost its lead at"),
    ],
)
def test_no_saving_after_a_fault_or_a_lost_lead(chain, lead, parameters, why):
    result = run(chain(lead, duration=40.0, start_speed=20.0), set=parameters)
    assert result.saving_pct == {"acc": None, "recorded": None}
    assert why in repr(result) and why in result.notes[0]
    assert "% less" not in repr(result) and "% more" not in repr(result)


def test_no_saving_over_a_vehicle_that_covered_another_distance(chain):
    result = run(chain(25.0, duration=40.0, start_speed=20.0, start_gap=40.0))
    assert result.saving_pct["recorded"] is None and result.saving_pct["acc"] is not None
    assert "and the recorded vehicle 800 m; --set v_max=20.0" in repr(result)


def test_nothing_is_said_of_a_vehicle_whose_speeds_are_not_known(chain):
    recording = chain(20.0, duration=20.0)
    recording.speed[1:, -1] = np.nan
    assert run(recording).recorded is None


def test_the_report_of_a_changing_chain_can_be_repeated(tmp_path):
    rows = (
        f"{t},{k},{30 * k + 20 * t},72,{int(k == 1 and t < 5)}\n"
        for t in range(11)
        for k in range(3)
    )
    (path := tmp_path / "synthetic.csv").write_text("t,id,position,<v>,lane\n" + "".join(rows))
    result = run(path, ego=0, columns={"time": "t", "speed": "<v>[km/h]"})
    assert (result.trace["gap"][49] - result.trace["gap"][50]) > 15
    page = result.html()
    command = shlex.join(["--ego=0", "--columns=time=t,speed=<v>[km/h]", "--from", "0.0"])
    assert html.escape(command) in page and "<v>" not in page
    assert "Against the recording" in page
