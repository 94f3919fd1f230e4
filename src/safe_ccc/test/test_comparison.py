"""Savings are stated only over the same trip, and also over what the replaced vehicle did."""

import html
import shlex
from dataclasses import replace

import numpy as np
import pytest

import safe_ccc
from safe_ccc.sim.comparison import compare, recorded_drive
from safe_ccc.sim.options import Options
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


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"ahead": 1},
        {"beta": "0,0.2,0.6"},
        {"set": {"time_gap": 2.4}},
        {"set": {"kappa": 0.5, "style": "eco"}},
    ],
)
def test_acc_is_the_same_whichever_controller_is_compared_with_it(chain, options):
    """No gap was recorded, so each controller starts at its own."""
    recording = chain(
        *[lambda time: 15 + 4 * np.sin(time / 2) * (time < 6 * np.pi)] * 3, duration=30
    )
    noise = {"radar_gap_noise": 0.1, "v2v_loss": 0.2}
    acc = run(recording, beta="0.6", set=noise)
    ours = run(recording, **options | {"set": noise | options.get("set", {})})
    assert ours.acc.summary["energy_kj_per_kg"] == acc.summary["energy_kj_per_kg"]
    assert ("the plain law" in repr(ours)) == ("beta" in options)
    assert ("eco style" in repr(ours)) == ("style" in options.get("set", {}))
    assert ours.acc.trace["gap"][0] == pytest.approx(5 + 15 / 0.6)


def driven(chain, *speeds, duration=60.0, **parameters):
    """A drive through these speeds, evenly spread over its time."""
    times = np.linspace(0, duration, len(speeds))
    recording = chain(20.0, duration=duration)
    recording.speed[:, -1] = np.interp(recording.time, times, speeds)
    return recorded_drive(Options(set=parameters).setup(recording))


@pytest.mark.parametrize(
    ("ours", "theirs", "given", "has_figure", "remark"),
    [
        ((20, 20, 20), (20, 22, 18, 20), {}, True, ""),
        ((20, 20, 20), (20, 22, 18, 20), {"duration": 15.0}, False, "15 s is too short"),
        ((20, 20, 19.3), (20, 23, 17, 20), {}, True, "0.7 m/s slower, which is worth 6 %"),
        ((20, 21.5, 17), (20, 22, 18, 20), {}, False, "3.0 m/s slower, which would distort"),
        ((20, 21, 19.3), (20, 20), {}, False, "0.7 m/s slower, which would distort"),
        ((20, 20, 20), (20, 21, 19, 20), {"grade": -0.05}, False, "next to no energy"),
        ((20, 20), (20, 30, 10, 20), {"grade": -0.015, "regeneration": 0.5}, False, "regained"),
    ],
)
def test_a_saving_is_stated_only_where_it_comes_from_the_driving(
    chain, ours, theirs, given, has_figure, remark
):
    found = compare(driven(chain, *ours, **given), driven(chain, *theirs, **given))
    assert (found.saving_pct is not None) == has_figure
    assert remark in found.remark if remark else not found.remark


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
