"""What a driver and those behind notice of a run, as figures with limits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from safe_ccc.sim.loop import run
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios.script import Car, Scenario
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import VEHICLE_LENGTH

ROLLING = 0.3  # m/s; below it the brakes' last grip is no jerk that a controller could avoid


@dataclass(frozen=True)
class Limit:
    """An expectation that one figure of a run is at most `most`."""

    what: str
    unit: str
    most: float
    measure: Callable[[Result], float]

    def __call__(self, result: Result) -> str:
        """Says by how much the run is over the limit, or nothing."""
        value = self.measure(result)
        return "" if value <= self.most else f"{self._figure(value)} (at most {self.most:.3g})"

    def __str__(self) -> str:
        return self._figure(self.most)

    def _figure(self, value: float) -> str:
        return f"{self.what} {value:.3g} {self.unit}".rstrip()


def braking(most: float) -> Limit:
    """On the hardest deceleration, in m/s²."""
    return Limit("braking", "m/s²", most, lambda result: max(-result.trace["accel"].min(), 0.0))


def jerk(most: float) -> Limit:
    """On the largest jerk while rolling, in m/s³."""
    return Limit("jerk", "m/s³", most, lambda result: np.abs(_jerk(result)).max(initial=0.0))


def speed_lost(most: float) -> Limit:
    """On how far the speed falls below its first value, in m/s."""

    def measure(result: Result) -> float:
        return result.trace["speed"][0] - result.trace["speed"].min()

    return Limit("speed lost", "m/s", most, measure)


def standstill_miss(most: float) -> Limit:
    """On how far from d_st the run ends, in m."""

    def measure(result: Result) -> float:
        return abs(result.trace["gap"][-1] - result.setup.settings.policy.d_st)

    return Limit("miss of the standstill gap", "m", most, measure)


def unevenness(most: float) -> Limit:
    """On the deepest dip between two peaks of braking above walking speed, in m/s²."""

    def measure(result: Result) -> float:
        brake = np.maximum(-result.trace["accel"], 0.0)
        before, after = np.maximum.accumulate(brake), np.maximum.accumulate(brake[::-1])[::-1]
        return (np.minimum(before, after) - brake)[result.trace["speed"] > 1].max(initial=0.0)

    return Limit("dip in the braking", "m/s²", most, measure)


def time_to_stand(most: float, since: float = 0.0, below: float = 0.0) -> Limit:
    """On the s from the time `since` until the speed stays at or `below` that many m/s."""

    def measure(result: Result) -> float:
        return result.trace["time"][result.trace["speed"] > below].max(initial=0.0) - since

    return Limit("time to stand", "s", most, measure)


def last_braking(most: float) -> Limit:
    """On the deceleration as the wheels stop, in m/s²."""

    def measure(result: Result) -> float:
        # The step in which they stop shows only a part of it, so the one before counts too.
        return -result.trace["accel"][result.trace["speed"] > 0][-2:].min(initial=0.0)

    return Limit("braking as the wheels stop", "m/s²", most, measure)


def speed_change(most: float) -> Limit:
    """On how far the speed strays from that of the same run without its disturbance, in m/s."""

    def measure(result: Result) -> float:
        speed, clean = result.trace["speed"], run(result.setup).trace["speed"]
        return np.abs(speed - clean).max() if len(speed) == len(clean) else inf

    return Limit("change of speed", "m/s", most, measure)


def added_jerk(most: float) -> Limit:
    """On the RMS jerk above that of the same run without its disturbance, in m/s³."""

    def rms(result: Result) -> float:
        return float(np.sqrt(np.mean(_jerk(result) ** 2)))

    return Limit(
        "added RMS jerk", "m/s³", most, lambda result: rms(result) - rms(run(result.setup))
    )


def gap_over_acc(most: float) -> Limit:
    """On the largest gap, as a multiple of plain ACC's on the same vehicle."""

    def measure(result: Result) -> float:
        return result.trace["gap"].max() / run(result.setup.as_acc()).trace["gap"].max()

    return Limit("gap over plain ACC's", "", most, measure)


def last_of_row(scenario: Scenario, first: Result, count: int) -> Array:
    """The speeds in m/s of the last of `count` like vehicles, of which the `first` has driven.

    Each starts as far behind the one before as the first did, and has noise of its own.
    After a collision anywhere in the row, the speeds are NaN, which meets no limit.
    """
    result, settings, gap = first, first.setup.settings, scenario.cars[0].start
    for place in range(1, count):
        if result.summary["collision"]:
            break
        driven = list(zip(result.trace["time"], result.trace["speed"], strict=True))
        heard = scenario.cars[: len(settings.gains.beta) - 1]
        beyond = [replace(car, start=car.start + VEHICLE_LENGTH + gap) for car in heard]
        scenario = replace(scenario, cars=[Car(gap, driven), *beyond])
        seed = settings.injection.seed ^ place
        result = run(scenario.setup(settings.updated({"seed": seed})))
    return result.trace["speed"] * (np.nan if result.summary["collision"] else 1.0)


def _jerk(result: Result) -> Array:
    jerks = np.diff(result.trace["accel"]) / result.setup.settings.timing.step
    return np.asarray(jerks[result.trace["speed"][1:] > ROLLING])
