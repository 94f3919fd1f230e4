"""Prints energy, gap and jerk of this controller and its peers on the same traffic, as Markdown.

./ccc exec python benchmarks/peers.py [RECORDING...]    needs libsumo: see requirements.txt
"""

import argparse
from collections.abc import Iterator, Sequence

import cases
import clairvoyant
import numpy as np
import sumo_follower
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq
from scipy.signal import savgol_filter
from tables import row, table

from safe_ccc.model.motion import resistance
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.outcome import RunLog
from safe_ccc.sim.plant import PlantStep
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc.tuning.limits import USUAL_LIMITS
from safe_ccc_common.arrays import Array
from v2v_sim.recordings.recording import Recording

BASELINE = "The paper's law, β 0, 0.2, 0.6"
SUMO_TIME_GAP, SUMO_STANDSTILL_GAP = 1.0, 2.5  # its defaults, in s and m
TITLES = [
    "Driver",
    "Energy, kJ/kg",
    "Against the paper's law",
    "Mean gap, m",
    "Largest gap, m",
    "RMS jerk, m/s³",
    "Closer than safe, % of time",
    "Smoothed: energy",
    "Smoothed: jerk",
]


def measure(setup: Setup, speed: Array, gap: Array | None = None) -> Result:
    """Scores any driver by its speeds alone, which is what makes the rows comparable."""
    step, vehicle = setup.settings.timing.step, setup.settings.vehicle
    lead = setup.traffic.speed[: len(speed), 0]
    if gap is None:
        gap = setup.start_gap + cumulative_trapezoid(lead - speed, dx=step, initial=0)
    log = RunLog(step)
    for index, accel in enumerate(np.diff(speed) / step):
        now = speed[index]
        work = (accel + resistance(now, vehicle)) * (now + accel * step / 2) * step
        log.add(gap[index], lead[index], PlantStep(step, now, accel, work), accel, accel, "")
    return Result(setup, log.close((), 0.0))


def mean(results: Sequence[Result], figure: str) -> float:
    return float(np.mean([result.summary[figure] for result in results]))


def closed_loop(recordings: Sequence[Recording], options: Options) -> list[Result]:
    return [run(options.setup(recording)) for recording in recordings]


def recorded(setup: Setup) -> Result:
    traffic = setup.traffic
    steps, known = np.arange(setup.steps), np.flatnonzero(np.isfinite(traffic.recorded_speed))
    speed = np.interp(steps, known, traffic.recorded_speed[known])
    return measure(setup, speed, np.nan_to_num(traffic.recorded_gap, nan=np.inf))


def foresighted(baseline: Result) -> Result:
    """Within the gap limits that our gains are tuned for."""
    mean_gap = baseline.summary["mean_gap_m"] + USUAL_LIMITS.extra_gap
    return measure(baseline.setup, clairvoyant.plan(baseline, mean_gap, USUAL_LIMITS.max_gap))


def smoothed(result: Result) -> Result:
    """Over 2 s, so that a peer's chatter or a recording's noise is not held against it."""
    return measure(result.setup, savgol_filter(result.trace["speed"], 21, 3))


def sumo_rows(model: str, baseline: Sequence[Result]) -> Iterator[tuple[str, list[Result]]]:
    """As SUMO ships it, and with the one time gap that gives it the baseline's mean gap."""
    setups = [result.setup for result in baseline]
    our_standstill_gap = setups[0].settings.policy.d_st

    def drive(time_gap: float, standstill_gap: float = our_standstill_gap) -> list[Result]:
        return [
            measure(setup, sumo_follower.follow(setup, model, time_gap, standstill_gap)[:-1])
            for setup in setups
        ]

    def surplus(time_gap: float) -> float:
        return mean(drive(time_gap), "mean_gap_m") - mean(baseline, "mean_gap_m")

    yield f"SUMO {model}, default gaps", drive(SUMO_TIME_GAP, SUMO_STANDSTILL_GAP)
    time_gap = round(brentq(surplus, 0.6, 3.0, xtol=0.003), 2)
    yield f"SUMO {model}, time gap {time_gap:.2f} s", drive(time_gap)


def rows(recordings: Sequence[Recording]) -> Iterator[tuple[str, list[Result]]]:
    baseline = closed_loop(recordings, Options(**cases.PAPERS_LAW))
    yield BASELINE, baseline
    yield "The paper's ACC, β 0.6", closed_loop(recordings, Options(**cases.PLAIN_ACC))
    if all(np.isfinite(result.setup.traffic.recorded_gap).any() for result in baseline):
        yield "The recorded driver", [recorded(result.setup) for result in baseline]
    for model in ("ACC", "CACC", "IDM"):
        yield from sumo_rows(model, baseline)
    ours: dict[str, cases.Case] = {", no V2V": cases.NO_V2V, "": {}, ", eco": cases.ECO}
    for name, options in ours.items():
        yield f"**safe-ccc{name}**", closed_loop(recordings, Options(**options))
    yield "Knowing the future", [foresighted(result) for result in baseline]


def cells(results: Sequence[Result], baseline_energy: float) -> list[str]:
    energy = mean(results, "energy_kj_per_kg")
    collisions = sum(result.summary["collision"] for result in results)
    smooth = [smoothed(result) for result in results]
    return [
        f"{energy:.2f}",
        f"{100 * (energy / baseline_energy - 1):+.1f} %".replace("-", "−"),
        f"{mean(results, 'mean_gap_m'):.1f}",
        f"{max(result.summary['max_gap_m'] for result in results):.0f}",
        f"{mean(results, 'rms_jerk_m_s3'):.2f}",
        f"{mean(results, 'unsafe_time_pct'):.1f}"
        + f", collides in {collisions}" * bool(collisions),
        f"{mean(smooth, 'energy_kj_per_kg'):.2f}",
        f"{mean(smooth, 'rms_jerk_m_s3'):.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    cases.add_recordings(parser)
    recordings = cases.load_recordings(parser, parser.parse_args().recordings)
    table(*TITLES)
    for name, results in rows(recordings):
        if name == BASELINE:
            baseline_energy = mean(results, "energy_kj_per_kg")
        row(name, *cells(results, baseline_energy))


if __name__ == "__main__":
    main()
