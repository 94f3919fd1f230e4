"""Minimises the true energy over all gains, within limits on gap, jerk and the growth of waves."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from safe_ccc.control.spacing import steady_gap
from safe_ccc.parameters.gains import Gains, fit_to_chain
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.batch import Scores, drive
from safe_ccc.tuning.compiling import has_numba
from safe_ccc.tuning.course import Course
from safe_ccc.tuning.evolution import evolve
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc.tuning.space import Space
from safe_ccc.tuning.waves import wave_growth
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError

# A recording has only a few waves. Copies with slower and deeper, and with faster and shallower
# ones keep the gains from fitting just those: duration, depth and mean speed, as factors.
VARIATIONS = ((1.2, 1.05, 1.0), (0.9, 0.8, 0.9))
PLENTY = 1200.0  # s of recordings that need no such copies
RADAR_SHARE = 0.25  # of the cost, for the same traffic without V2V
SMOOTH = 0.05  # m/s³; less jerk than this is never too much
SELDOM = 0.1  # share of the time for which the filter may always act
FINALISTS = 3

Judge = Callable[[Sequence[Gains]], tuple[Array, Array]]


class Effort(NamedTuple):
    """The size of a search."""

    population: int
    generations: int
    spread: float  # of the first generation
    pull: float  # cost of a squared unit of distance from the start, against fitting chance


THOROUGH = Effort(population=32, generations=60, spread=0.6, pull=5e-4)
INTERPRETED = Effort(population=8, generations=3, spread=0.3, pull=5e-4)  # without numba


class Trial:
    """Judges candidates on some traffic. All but the mean gap is judged on its variations too."""

    def __init__(
        self,
        courses: Sequence[Course],
        settings: Settings,
        limits: Limits,
        present: Gains | None = None,
    ) -> None:
        """Where `present` gains exceed a limit, candidates may do so as much."""
        varied, alone = [], []
        if has_numba():
            if sum(len(course.speeds) * course.step for course in courses) < PLENTY:
                smooth = [course for course in courses if course.has_one_lead]
                varied = [vary(c, *factors, settings) for c in smooth for factors in VARIATIONS]
            alone = [course.without_v2v() for course in courses if course.speeds.shape[1] > 1]
        self._courses, self._settings = [*courses, *varied, *alone], settings
        connected = len(courses) + len(varied)
        self._weights = np.repeat(
            [(1 - RADAR_SHARE * bool(alone)) / connected, RADAR_SHARE / len(courses)],
            [connected, len(alone)],
        )
        recorded = self._recorded = len(courses)
        known = self._drive([paper_law(settings), present or paper_law(settings)])
        self._usual = max(float(self._net_energy(known)[0]), 1e-3)
        mean_gap = known.mean_gap[:recorded].mean(axis=0)
        self._mean_gap = max(mean_gap[0] + limits.extra_gap, mean_gap[1] if present else 0.0)
        self._max_gap = known.max_gap.max(axis=1, keepdims=True).clip(limits.max_gap)
        jerk = known.rms_jerk * [limits.jerk_ratio, present is not None]
        self._jerk = jerk.max(axis=1, keepdims=True).clip(SMOOTH)
        self._filtered = known.filtered[:, 1:].clip(SELDOM)
        self._collides = known.min_gap[:, 1:] <= 0  # then no gains are to blame
        self._growth = max(float(wave_growth([present or paper_law(settings)], settings)[0]), 0.0)

    def judge(self, candidates: Sequence[Gains], waves: bool = True) -> tuple[Array, Array]:
        """Each one's energy in kJ/kg, and by what share it exceeds the limits."""
        scores, recorded = self._drive(candidates), self._recorded
        excesses = [
            2 * (scores.mean_gap[:recorded].mean(axis=0) / max(self._mean_gap, 1.0) - 1),
            (scores.max_gap / self._max_gap).max(axis=0) - 1,
            (scores.rms_jerk / self._jerk).max(axis=0) - 1,
            (scores.filtered - self._filtered).max(axis=0),
            ((scores.min_gap <= 0) & ~self._collides).sum(axis=0),
        ]
        if waves:
            excesses.append(2 * (wave_growth(candidates, self._settings) - self._growth))
        return self._net_energy(scores), np.maximum(excesses, 0).sum(axis=0)

    def improve(self, space: Space, start: Array, effort: Effort) -> Gains | None:
        """The best gains found that keep to the limits, if any do."""
        waves = has_numba()  # else only the finalists are worth the time

        def judge(candidates: Sequence[Gains]) -> tuple[Array, Array]:
            energy, excess = self.judge(candidates, waves)
            return energy / self._usual, excess

        ranked = minimise(judge, space, start, effort if waves else INTERPRETED)
        return next((g for g in ranked[:FINALISTS] if waves or not self.judge([g])[1][0]), None)

    def _drive(self, candidates: Sequence[Gains]) -> Scores:
        return drive(self._courses, self._settings, candidates)

    def _net_energy(self, scores: Scores) -> Array:
        return self._weights @ net_energy(self._courses, scores)


def net_energy(courses: Sequence[Course], scores: Scores) -> Array:
    """In kJ/kg. Speed given up by the end counts as spent, since it would have to be made good."""
    lead_speed = np.array([[course.speeds[-1, 0]] for course in courses])
    return scores.energy + np.maximum(lead_speed**2 - scores.final_speed**2, 0) / 2000


def minimise(judge: Judge, space: Space, start: Array, effort: Effort) -> list[Gains]:
    """The gains tried that exceed no limit, cheapest first. `judge` gives costs and excesses."""
    allowed: list[tuple[float, Gains]] = []

    def costs_of(points: Array) -> Array:
        candidates = space.gains(points)
        costs, excess = judge(candidates)
        excess = excess + [space.unfitness(gains) for gains in candidates]
        costs = costs + effort.pull * ((points - start) ** 2).sum(axis=1)
        allowed.extend((costs[i], candidates[i]) for i in np.flatnonzero(excess == 0))
        return costs + excess + 1e-3 * space.overshoot(points)

    evolve(costs_of, start, effort.spread, effort.population, effort.generations)
    return [gains for _, gains in sorted(allowed)]


def search_energy(
    courses: Sequence[Course], settings: Settings, limits: Limits, present: Gains | None = None
) -> tuple[Gains, float]:
    """The best gains and their mean energy in kJ/kg.

    They are the `present` ones, or else the paper's, if no others do better. Limits other than
    the usual ones hold for those too.
    """
    space, fallback = Space(settings), present or paper_law(settings)
    trial = Trial(courses, settings, limits, present if limits == USUAL_LIMITS else None)
    found = trial.improve(space, space.start_from(fallback), THOROUGH)
    candidates = [found] if found else []
    if not trial.judge([fallback])[1][0] and (present or not space.unfitness(fallback)):
        candidates.append(fallback)
    if not candidates:
        raise InputError("no stable gains were found that keep to the limits on gap and jerk")
    energy = drive(courses, settings, candidates).energy.mean(axis=0)
    return candidates[energy.argmin()], float(energy.min())


def vary(course: Course, duration: float, depth: float, level: float, settings: Settings) -> Course:
    """A copy whose duration, depth of waves and mean speed are multiplied by these factors."""
    rows = np.arange(len(course.speeds))
    resampled = np.linspace(0, rows[-1], max(round(len(rows) * duration), 2))
    speeds = np.column_stack([np.interp(resampled, rows, column) for column in course.speeds.T])
    speeds = np.maximum(level * speeds.mean() + depth * (speeds - speeds.mean()), 0.0)
    return following(speeds, course.step, settings)


def following(speeds: Array, step: float, settings: Settings) -> Course:
    """A course that starts in steady following, at the paper's gap or clear of the filter."""
    speed = float(speeds[0, 0])
    gap = steady_gap(speed, Gains(buffer=0.2), settings)
    return Course(speeds, np.diff(speeds[:, 0], prepend=speed) / step, step, speed, gap)


def paper_law(settings: Settings) -> Gains:
    """The paper's gains, for as many vehicles ahead as the settings have."""
    return fit_to_chain(Gains(), len(settings.gains.beta), settings.policy.acc_beta)
