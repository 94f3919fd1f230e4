"""Describes a manoeuvre, and turns it into traffic."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from random import Random
from typing import NamedTuple, Protocol

import numpy as np

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import RESERVE, PredictedState, filter_model
from safe_ccc.safety.start import start_barrier
from safe_ccc.sim.loop import Disturbance
from safe_ccc.sim.outcome import RunLog
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios.rules import Rule
from safe_ccc.sim.setup import Setup
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import SpeedLimit
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import seat_ego

Knots = Sequence[tuple[float, float]]  # time and value, joined by straight lines
Expectation = Callable[[Result], str]  # says what went wrong, or nothing
LEAD_ACCEL = 3.0  # m/s², the most of a lead that is drawn at random


class Findings(NamedTuple):
    """The smallest h in m and any collision while the promise applied, and the rules broken."""

    min_h: float
    collision: bool
    broken: frozenset[Rule]

    @property
    def summary(self) -> str:
        """What went wrong, in words."""
        depth = {Rule.BARRIER: f", down to h = {self.min_h:.3f} m"}
        return "; ".join(rule.value + depth.get(rule, "") for rule in Rule if rule in self.broken)


class VehicleSide(Protocol):
    """A run that models more of the vehicle than the closed loop does."""

    def run(self, log: RunLog | None = None) -> Findings:
        """Drives to the end. A log gets one row a step."""


@dataclass(frozen=True)
class Car:
    """Another vehicle's script: its speed in m/s and its offset in m, over time in s."""

    start: float  # m from the ego's front to its rear
    speed: Knots
    lateral_offset: Knots = ((0.0, 0.0),)

    def at(self, time: float) -> tuple[float, float]:
        """Its position in m and its speed in m/s, exactly, at a time that is not negative."""
        times, pieces = self._pieces
        then, position, speed, accel = pieces[bisect_right(times, time) - 1]
        elapsed = time - then
        return position + (speed + accel * elapsed / 2) * elapsed, max(speed + accel * elapsed, 0.0)

    @cached_property
    def _pieces(self) -> tuple[list[float], list[tuple[float, float, float, float]]]:
        """From when each acceleration holds, and the time, position and speed there with it."""
        pieces, position = [], self.start
        for (time, speed), (then, final) in pairwise([(0.0, self.speed[0][1]), *self.speed]):
            if then > time:
                pieces.append((time, position, speed, (final - speed) / (then - time)))
                position += (speed + final) / 2 * (then - time)
        pieces.append((self.speed[-1][0], position, self.speed[-1][1], 0.0))
        return [piece[0] for piece in pieces], pieces


@dataclass(frozen=True)
class Scenario:
    """A manoeuvre and what is expected of it. Speeds are in m/s, and times in s."""

    name: str
    description: str
    speed: float  # the ego's first
    cars: Sequence[Car]  # nearest first
    duration: float = 25.0
    parameters: Mapping[str, object] = field(default_factory=dict)
    surprise: float | None = None  # when something outside the promise's assumptions happens
    expectations: Sequence[Expectation] = ()
    vehicle_side: Callable[["Scenario", Settings], VehicleSide] | None = None  # not in the graph
    disturbance: Disturbance | None = None  # nor is this
    limits: Sequence[SpeedLimit] = ()  # by their distance from the ego's start

    def recording(self, step: float) -> Recording:
        """The cars' motion, sampled every `step` s."""
        time = (step * np.arange(round(self.duration / step) + 1, dtype=np.float64)).round(6)
        ego = Car(0.0, [(0.0, self.speed)])
        cars = [*reversed(self.cars), ego]
        position, speed = np.transpose([list(map(car.at, time.tolist())) for car in cars])
        gap = np.full(speed.shape, np.nan)
        gap[0, -1] = self.cars[0].start
        return Recording(
            time,
            tuple(range(1, len(cars) + 1)),
            speed,
            gap,
            self.name,
            self.description,
            synthetic=True,
            position=position,
            lateral_offset=np.column_stack([_along(car.lateral_offset, time) for car in cars]),
        )

    def settings(self, settings: Settings) -> Settings:
        """These with the scenario's own parameters on top, and no retuning."""
        return settings.updated({**self.parameters, "retune": False})

    def setup(self, settings: Settings) -> Setup:
        """The run, with the scenario's own parameters on top and no retuning."""
        settings = self.settings(settings)
        step = settings.timing.step
        smooth = settings.timing.paper_conventions
        traffic = seat_ego(self.recording(step), step=step, smooth_acceleration=smooth)
        return Setup(traffic, settings, limits=tuple(self.limits))


def _along(knots: Knots, time: Array) -> Array:
    times, values = np.transpose(knots)
    return np.asarray(np.interp(time, times, values))


def steady(speed: float) -> Knots:
    """The script of a constant speed in m/s."""
    return [(0.0, speed)]


def braking(speed: float, at: float, rate: float, to: float = 0.0) -> Knots:
    """The script of braking from `speed` to `to` m/s at `rate` m/s², from time `at` s."""
    return [(0.0, speed), (at, speed), (at + (speed - to) / rate, to)]


def erratic(random: Random, speed: float, hardest: float, start: float, end: float) -> Knots:
    """A random script from `speed` m/s, between two times in s, with up to `hardest` m/s²."""
    time, knots = start, [(start, speed)]
    while time < end:
        anything = random.uniform(-hardest, LEAD_ACCEL)
        accel = random.choice([-hardest, 0.0, anything, random.uniform(0, LEAD_ACCEL)])
        lasts = random.uniform(0.1, 5)
        if speed + accel * lasts < 0:
            knots.append((time + speed / -accel, 0.0))
        time, speed = time + lasts, max(speed + accel * lasts, 0.0)
        knots.append((time, speed))
    return knots


def safe_start_gap(speed: float, lead_speed: float, settings: Settings) -> float:
    """The least gap in m that is a safe start for a coasting vehicle, at speeds in m/s."""
    coasting = PredictedState(0.0, speed, lead_speed, 0.0)
    return RESERVE - start_barrier(coasting, 0.0, filter_model(settings, settings.timing.step))
