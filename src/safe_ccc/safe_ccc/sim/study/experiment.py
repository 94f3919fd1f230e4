"""The paper's experiment: tune on each recording, and test on the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import NamedTuple

import numpy as np

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc.sim.tuning import evaluate, search
from safe_ccc.tuning.batch import Scores
from safe_ccc.tuning.compiling import has_numba
from safe_ccc.tuning.grid import LARGEST_GRID
from safe_ccc.tuning.search import warm_up
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.seating import Traffic

STUDY_METHODS = ("spectral", "energy")
SENSOR_GROUPS = ("radar", "radio", "injection")


class Design(NamedTuple):
    """A controller, and the way in which its gains are found."""

    key: str
    title: str
    method: str
    connected: bool

    @property
    def hindsight(self) -> bool:
        """Whether it is tested on the very recording that it was tuned on."""
        return self.method == "grid"


ACC = Design("acc", "Spectral ACC", "spectral", False)
BEST_ACC = Design("best_acc", "Best ACC", "grid", False)
CCC = Design("ccc", "Spectral CCC", "spectral", True)
BEST_CCC = Design("best_ccc", "Best CCC", "grid", True)
TUNED_ACC = Design("tuned_acc", "Tuned ACC", "energy", False)
TUNED_CCC = Design("tuned_ccc", "Tuned CCC", "energy", True)
DESIGNS = (ACC, BEST_ACC, CCC, BEST_CCC, TUNED_ACC, TUNED_CCC)


class Trials(NamedTuple):
    """The gains that one design found, and how each did on every recording."""

    gains: list[Gains]  # one for each recording
    scores: Scores  # each with one row a recording tuned on, and one column a recording tested on


class FilterCase(NamedTuple):
    """The pair of recordings in which the filter costs CCC the most, driven in full."""

    tuned_on: int
    tested_on: int
    results: dict[tuple[Design, bool], Result]  # by design, and whether the filter was on


@dataclass(frozen=True, eq=False)
class Study:
    """Every design's trials, with the filter and without."""

    traffics: Sequence[Traffic]
    settings: Settings
    method: str
    filtered: dict[Design, Trials]
    unfiltered: dict[Design, Trials]
    case: FilterCase
    notes: list[str]
    wall_s: float  # without compiling or loading

    def tests(self, design: Design, figure: str = "energy", filtered: bool = True) -> Array:
        """One of Scores' figures, with one row for each recording tested on."""
        trials = (self.filtered if filtered else self.unfiltered)[design]
        table: Array = getattr(trials.scores, figure).T
        own = np.eye(len(table), dtype=bool)
        return table[own if design.hindsight else ~own].reshape(len(table), -1)

    def saving_pct(self, design: Design, against: Design) -> float | None:
        """Of the mean energy. None if the other design needs no energy."""
        reference = self.tests(against).mean()
        return float(100 * (1 - self.tests(design).mean() / reference)) if reference > 0 else None


def conduct(
    traffics: Sequence[Traffic],
    settings: Settings,
    method: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Study:
    """The paper's designs. The method "energy" adds our law, with and without V2V."""
    method = method or ("spectral" if settings.timing.paper_conventions else "energy")
    _check(traffics, settings, method)
    notes = [f"{traffic.name}: {note}" for traffic in traffics for note in traffic.notes]
    ideal = settings._replace(**{name: getattr(Settings(), name) for name in SENSOR_GROUPS})
    if ideal._replace(injection=ideal.injection._replace(seed=settings.injection.seed)) != settings:
        notes.append("A study has ideal sensors, so noise, loss and faults are left out.")
    settings = ideal.updated({"retune": False, "sender_choice": "nearest"})
    designs = [design for design in DESIGNS if design.method in ("spectral", "grid", method)]
    if not has_numba():
        designs = [design for design in designs if not design.hindsight]
        notes.append("Best ACC and Best CCC are left out, as brute force needs numba.")
    elif len(settings.gains.beta) > LARGEST_GRID:
        designs.remove(BEST_CCC)
        notes.append(f"Best CCC is left out: brute force stops at {LARGEST_GRID} vehicles ahead.")

    warm_up()
    began = perf_counter()
    filtered, unfiltered = {}, {}
    bare = _without_filter(settings)
    for index, design in enumerate(designs):
        gains = []
        for traffic in traffics:
            gains.append(_tune(design, traffic, settings))
            progress((index + len(gains) / len(traffics)) / len(designs))
        filtered[design] = _test(gains, traffics, settings)
        if design.hindsight:
            gains = [_tune(design, traffic, bare) for traffic in traffics]
        unfiltered[design] = _test(gains, traffics, bare)
    case = _costliest_case(traffics, settings, filtered, unfiltered)
    wall_s = perf_counter() - began
    return Study(traffics, settings, method, filtered, unfiltered, case, notes, wall_s)


def _check(traffics: Sequence[Traffic], settings: Settings, method: str) -> None:
    if method not in STUDY_METHODS:
        raise InputError(f"unknown method {method!r}: choose from {', '.join(STUDY_METHODS)}")
    if len(traffics) < 2:
        raise InputError("a study needs two recordings or more: it tunes on one, tests on another")
    if settings.filter.filter == "none":
        raise InputError("a study drives both with and without the filter, so leave the filter on")
    for traffic in traffics:
        if len(traffic.ids) < 2:
            raise InputError(f"{traffic.name}: only one vehicle is ahead, and CCC needs two")
    if len(settings.gains.beta) < 2:
        raise InputError("a study compares CCC with ACC, so it needs two vehicles ahead or more")


def _without_filter(settings: Settings) -> Settings:
    return settings.updated({"filter": "none"})


def _tune(design: Design, traffic: Traffic, settings: Settings) -> Gains:
    if not design.connected:
        settings = settings.updated({"beta": [settings.policy.acc_beta]})
    return search([traffic], settings, design.method).gains


def _test(gains: list[Gains], traffics: Sequence[Traffic], settings: Settings) -> Trials:
    columns = [evaluate(traffic, settings, gains) for traffic in traffics]
    return Trials(gains, Scores(*np.stack(columns, axis=-1)))


def _costliest_case(
    traffics: Sequence[Traffic],
    settings: Settings,
    filtered: dict[Design, Trials],
    unfiltered: dict[Design, Trials],
) -> FilterCase:
    cost = filtered[CCC].scores.energy - unfiltered[CCC].scores.energy
    np.fill_diagonal(cost, -np.inf)
    tuned_on, tested_on = divmod(int(cost.argmax()), len(cost))
    results = {
        (design, on): run(
            Setup(traffics[tested_on], chosen._replace(gains=filtered[design].gains[tuned_on]))
        )
        for design in (ACC, CCC)
        for on, chosen in ((False, _without_filter(settings)), (True, settings))
    }
    return FilterCase(tuned_on, tested_on, results)
