"""Minimises the true energy over all gains, within limits on the gap and the jerk."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from safe_ccc.control.law import equilibrium_gap
from safe_ccc.control.stability import is_stable
from safe_ccc.parameters.gains import Gains, fit_to_chain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import activation_gap
from safe_ccc.tuning.batch import Course, Scores, drive
from safe_ccc.tuning.evolution import evolve
from safe_ccc.tuning.limits import Limits
from safe_ccc.tuning.space import Space
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError

# A recording has only a few waves. Copies with slower and deeper, and with faster and shallower
# ones keep the gains from fitting just those: duration, depth and mean speed, as factors.
VARIATIONS = ((1.2, 1.05, 1.0), (0.9, 0.8, 0.9), (1.05, 1.15, 0.95), (1.1, 0.9, 1.05))
SMOOTH = 0.05  # m/s³; less jerk than this is never too much


class Effort(NamedTuple):
    population: int
    generations: int
    spread: float  # of the first generation
    pull: float  # cost of a squared unit of distance from the start, against fitting chance


THOROUGH = Effort(population=64, generations=120, spread=0.7, pull=5e-4)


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
        varied = [vary(course, *factors, settings) for course in courses for factors in VARIATIONS]
        self._courses, self._settings = [*courses, *varied], settings
        recorded = self._recorded = len(courses)
        known = self._drive([paper_law(settings), present or paper_law(settings)])
        self._usual = max(float(self._net_energy(known)[0]), 1e-3)
        mean_gap = known.mean_gap[:recorded].mean(axis=0)
        self._mean_gap = max(mean_gap[0] + limits.extra_gap, mean_gap[1] if present else 0.0)
        self._max_gap = known.max_gap.max(axis=1, keepdims=True).clip(limits.max_gap)
        jerk = known.rms_jerk * [limits.jerk_ratio, present is not None]
        self._jerk = jerk.max(axis=1, keepdims=True).clip(SMOOTH)

    def judge(self, candidates: Sequence[Gains]) -> tuple[Array, Array]:
        """Each one's energy in kJ/kg, and by what share it exceeds the limits."""
        scores, recorded = self._drive(candidates), self._recorded
        excesses = (
            2 * (scores.mean_gap[:recorded].mean(axis=0) / max(self._mean_gap, 1.0) - 1),
            (scores.max_gap / self._max_gap).max(axis=0) - 1,
            (scores.rms_jerk / self._jerk).max(axis=0) - 1,
            (scores.min_gap <= 0).sum(axis=0),
        )
        return self._net_energy(scores), np.maximum(excesses, 0).sum(axis=0)

    def improve(self, space: Space, start: Array, effort: Effort) -> Gains | None:
        """The best gains found that keep to the limits, if any do."""
        best: tuple[float, Gains | None] = np.inf, None

        def costs_of(points: Array) -> Array:
            nonlocal best
            candidates = space.gains(points)
            energy, excess = self.judge(candidates)
            excess += [space.unfitness(gains) for gains in candidates]
            costs = energy / self._usual + effort.pull * ((points - start) ** 2).sum(axis=1)
            allowed = np.where(excess > 0, np.inf, costs)
            if allowed.min() < best[0]:
                best = allowed.min(), candidates[allowed.argmin()]
            return costs + excess + 1e-3 * space.overshoot(points)

        evolve(costs_of, start, effort.spread, effort.population, effort.generations)
        return best[1]

    def _drive(self, candidates: Sequence[Gains]) -> Scores:
        """Scores with one row a course."""
        return drive(self._courses, self._settings, candidates)

    def _net_energy(self, scores: Scores) -> Array:
        """Speed given up by the end counts as spent, since it would have to be made good."""
        lead_speed = np.array([[course.speeds[-1, 0]] for course in self._courses])
        owed = np.maximum(lead_speed**2 - scores.final_speed**2, 0) / 2000
        return (scores.energy + owed).mean(axis=0)


def search_energy(
    courses: Sequence[Course], settings: Settings, limits: Limits
) -> tuple[Gains, float]:
    """The best gains and their mean energy. They are the paper's if no others do better."""
    limits.check()
    trial, space = Trial(courses, settings, limits), Space(settings)
    found = trial.improve(space, space.origin, THOROUGH)
    candidates = [found] if found else []
    paper = paper_law(settings)
    if is_stable(paper, settings.vehicle, settings.timing.step) and not trial.judge([paper])[1][0]:
        candidates.append(paper)
    if not candidates:
        raise InputError("no stable gains were found that keep to the limits on gap and jerk")
    energy = drive(courses, settings, candidates).energy.mean(axis=0)
    return candidates[energy.argmin()], float(energy.min())


def vary(course: Course, duration: float, depth: float, level: float, settings: Settings) -> Course:
    rows = np.arange(len(course.speeds))
    resampled = np.linspace(0, rows[-1], max(round(len(rows) * duration), 2))
    speeds = np.column_stack([np.interp(resampled, rows, column) for column in course.speeds.T])
    speeds = np.maximum(level * speeds.mean() + depth * (speeds - speeds.mean()), 0.0)
    return following(speeds, course.step, settings)


def following(speeds: Array, step: float, settings: Settings) -> Course:
    """A course that starts where the paper's law would follow the lead."""
    speed = float(speeds[0, 0])
    gap = max(equilibrium_gap(speed, Gains(), settings.policy), activation_gap(speed, settings))
    return Course(speeds, np.diff(speeds[:, 0], prepend=speed) / step, step, speed, gap)


def paper_law(settings: Settings) -> Gains:
    return fit_to_chain(Gains(), len(settings.gains.beta), settings.policy.acc_beta)
