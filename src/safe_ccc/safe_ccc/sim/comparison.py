"""Compares a run with ACC, or with what the replaced vehicle did, but only over the same trip."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from safe_ccc.model.motion import GRAVITY, resistance
from safe_ccc.sim.outcome import LOGGED, UNKNOWN, Outcome
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from v2v_sim.recordings.smoothing import denoised

ACC, RECORDED = "ACC", "the recorded vehicle"
# Two drivers end at different gaps, so their distances may differ by a share or by some metres.
SAME_DISTANCE, END_GAP, END_GAP_SHARE = 0.02, 50.0, 0.1
_LEAST_RECORDED = 0.98  # share of the run for which the replaced vehicle's speed must be known
_SHORTEST = 20.0  # s; in less, a driver has hardly settled from its start
_LEAST_ENERGY = 0.005  # kJ/kg, which takes a vehicle from rest to 3 m/s
# Of the other's energy: a difference in the kinetic energy left at the end that is worth a remark,
# and one that leaves no saving to state.
_NOTABLE_PCT, _SWAMPING_PCT = 5.0, 25.0
HEADLINE = ("acc_energy_kj_per_kg", "saving_pct")


class Comparison(NamedTuple):
    """The energy saved, in % of the other's. Without a figure, the remark says why."""

    saving_pct: float | None
    remark: str = ""


def compare(result: Result, other: Result, name: str = ACC) -> Comparison:
    """How a run fares against another, which is called `name`, through the same traffic."""
    if obstacle := _obstacle(result, other, name):
        return Comparison(None, obstacle)
    used, theirs = (run.summary["energy_kj_per_kg"] for run in (result, other))
    saving = float(100 * (1 - used / theirs))
    kinetic = 100 * (result.end_speed**2 - other.end_speed**2) / 2000 / theirs
    if abs(kinetic) < _NOTABLE_PCT:
        return Comparison(saving)
    difference = result.end_speed - other.end_speed
    ending = f"the ego ends {abs(difference):.1f} m/s {'faster' if difference > 0 else 'slower'}"
    if abs(kinetic) >= _SWAMPING_PCT or saving * (saving + kinetic) < 0:
        return Comparison(None, f"{ending}, which would distort a saving")
    return Comparison(saving, f"{ending}, which is worth {abs(kinetic):.0f} %")


def headline(result: Result, acc: Result) -> dict[str, float | None]:
    """The figures of HEADLINE, which are None where the run is not comparable with ACC."""
    saving = compare(result, acc).saving_pct
    energy = None if saving is None else acc.summary["energy_kj_per_kg"]
    return dict(zip(HEADLINE, (energy, saving), strict=True))


def remarks(result: Result, others: Mapping[str, Result]) -> list[str]:
    """A sentence on each comparison, by the other's name, that has no figure or needs a caveat."""
    if result.mishap:
        return [f"The ego {result.mishap}, so its energy is compared with no other."]
    compared = {name: compare(result, other, name) for name, other in others.items()}
    return [
        f"{'Not comparable with' if saving is None else 'Against'} {name}: {remark}."
        for name, (saving, remark) in compared.items()
        if remark
    ]


def _obstacle(result: Result, other: Result, name: str) -> str:
    if result.mishap:
        return f"the ego {result.mishap}"
    if name != RECORDED and other.mishap:  # a real driver has neither our radar nor our filter
        return f"{name} {other.mishap}"
    if result.summary["steps"] != other.summary["steps"]:
        return f"{name} drove for another time"
    if (duration := result.summary["duration_s"]) < _SHORTEST:
        return f"a run of {duration:g} s is too short, as a saving takes {_SHORTEST:g} s or more"
    ours, theirs = result.distance, other.distance
    if abs(ours - theirs) > max(SAME_DISTANCE * theirs, min(END_GAP, END_GAP_SHARE * theirs), 1.0):
        # On a clear lane the ego drives at its set speed, which need not have been the driver's.
        top = other.trace["speed"].max()
        is_faster = name == RECORDED and ours > theirs and result.trace["speed"].max() > top + 1
        advice = f"; --set v_max={top:.1f} would keep it to the same top speed" if is_faster else ""
        return f"the ego covered {ours:.0f} m, and {name} {theirs:.0f} m{advice}"
    if other.summary["energy_kj_per_kg"] < _LEAST_ENERGY:
        return f"{name} needed next to no energy"
    return "the ego regained more than it spent" if result.summary["energy_kj_per_kg"] < 0 else ""


def recorded_drive(setup: Setup) -> Result | None:
    """What the replaced vehicle did, scored as our vehicle. None unless its speeds are known."""
    traffic, settings = setup.traffic, setup.settings
    step, plant = traffic.step, settings.plant
    rows, known = np.arange(setup.steps + 1), ~np.isnan(traffic.recorded_speed)
    if not known[0] or known.mean() < _LEAST_RECORDED:
        return None
    # Noise in a measured speed would count as so much speeding up and braking.
    speed = denoised(np.interp(rows, rows[known], traffic.recorded_speed[known]), step)
    accel, mean_speed = np.diff(speed) / step, (speed[1:] + speed[:-1]) / 2
    drag = np.array([resistance(value, settings.vehicle) for value in speed[:-1].tolist()])
    traction = accel + plant.resistance_scale * drag + GRAVITY * plant.grade
    steps = dict.fromkeys(LOGGED, np.zeros(setup.steps)) | {
        "gap": np.nan_to_num(traffic.recorded_gap[:-1], nan=np.inf),
        "lead_speed": traffic.speed[:-1, 0],
        "speed": speed[:-1],
        "accel": accel,
        "source": np.full(setup.steps, float(UNKNOWN)),
        "work": traction * mean_speed * step,
    }
    return Result(setup, Outcome(steps, [], [], (), 0.0))
