"""What the commands do, as functions. Their keyword options are the fields of Options."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from safe_ccc.control.configuration_check import configuration_warnings
from safe_ccc.parameters.profiles import shipped_bags
from safe_ccc.report.page import tag
from safe_ccc.report.run import run_page
from safe_ccc.report.scenarios import scenarios_page
from safe_ccc.report.study import study_page
from safe_ccc.sim import loop
from safe_ccc.sim.baseline import Summary, run_acc
from safe_ccc.sim.comparison import RECORDED, compare, headline, recorded_drive
from safe_ccc.sim.options import Options, Source
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios.catalog import catalog, select
from safe_ccc.sim.scenarios.everyday import everyday
from safe_ccc.sim.scenarios.judging import Verdict, play
from safe_ccc.sim.study import experiment
from safe_ccc.sim.study import tables as experiment_tables
from safe_ccc.sim.summary import describe
from safe_ccc.sim.tuning import search
from safe_ccc.tuning.limits import Limits
from safe_ccc.tuning.retuner import RetuneEvent
from safe_ccc.tuning.search import Tuned
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import atomic_write
from v2v_sim.recordings.readers import load_recording as load
from v2v_sim.recordings.recording import Recording

__all__ = ["InputError", "load", "run", "run_scenarios", "run_study", "shipped_bags", "tune"]


class Reportable(ABC):
    """Prints as a few lines, and shows its report in a notebook."""

    @abstractmethod
    def html(self, command: Sequence[str] = ()) -> str:
        """The report. It records `command` as the one that made it."""

    def report(self, path: str | Path) -> None:
        """Writes the HTML report to a file."""
        atomic_write(path, self.html())

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        style = "width:100%;height:780px;border:0;background:#fff"
        return tag("iframe", srcdoc=self.html(), title="safe-ccc report", style=style)


@dataclass(frozen=True, eq=False, repr=False)
class Run(Reportable):
    """The result of run()."""

    result: Result
    file: Path | None

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of `run --json`. ACC is simulated only once its two figures are read."""
        return Summary(self.result.summary).awaiting(lambda: headline(self.result, self.acc))

    @property
    def trace(self) -> dict[str, Array]:
        """The columns of `run --trace`, in SI units, with one row a step."""
        return self.result.trace

    @property
    def retunes(self) -> list[RetuneEvent]:
        """The outcome of each search for new gains."""
        return self.result.outcome.retunes

    @property
    def notes(self) -> list[str]:
        """Remarks on the recording and the trip, and warnings about the parameters."""
        return [
            *self.result.setup.traffic.notes,
            *self.result.notes,
            *configuration_warnings(self.result.setup.settings),
        ]

    @cached_property
    def acc(self) -> Result:
        """The same run with plain ACC, which is simulated on first use."""
        return run_acc(self.result.setup)

    @cached_property
    def recorded(self) -> Result | None:
        """What the replaced vehicle really did, if the recording has its speeds."""
        return recorded_drive(self.result.setup)

    @property
    def saving_pct(self) -> dict[str, float | None]:
        """The energy saved over "acc" and over "recorded"; None unless the trips were alike."""
        recorded = self.recorded and compare(self.result, self.recorded, RECORDED)
        return {
            "acc": compare(self.result, self.acc).saving_pct,
            "recorded": recorded.saving_pct if recorded else None,
        }

    def html(self, command: Sequence[str] = ()) -> str:
        """The report. `command` is shown as the way to repeat the run."""
        return run_page(self.result, self.acc, command, self.file)

    def __repr__(self) -> str:
        return describe(self.result, self.acc)


@dataclass(frozen=True, eq=False, repr=False)
class Study(Reportable):
    """The result of run_study()."""

    result: experiment.Study
    files: list[Path]
    options: Options

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of `study --json`."""
        return experiment_tables.summary(self.result)

    @property
    def notes(self) -> list[str]:
        """Remarks on the recordings and the searches."""
        return self.result.notes

    def html(self, command: Sequence[str] = ()) -> str:
        """The report. `command` is shown as the way to repeat the study."""
        return study_page(self.result, command, self.files, self.options)

    def __repr__(self) -> str:
        return experiment_tables.describe(self.result)


@dataclass(frozen=True, eq=False, repr=False)
class Scenarios(Reportable):
    """The result of run_scenarios()."""

    verdicts: list[Verdict]
    options: Options

    def html(self, command: Sequence[str] = ()) -> str:
        """The report. `command` is shown as the way to repeat the scenarios."""
        return scenarios_page(self.verdicts, self.options.settings(), command)

    def __repr__(self) -> str:
        return "\n".join(f"{v.name:<30}{v.verdict}  {v.detail}".rstrip() for v in self.verdicts)


def run(recording: Source = None, **options: Any) -> Run:
    """Drives the closed loop through a recording or its file; with none, the first shipped bag."""
    recording = shipped_bags()[0] if recording is None else recording
    return Run(loop.run(Options(**options).setup(recording)), _file(recording))


def tune(
    *recordings: str | Path | Recording,
    method: str = "energy",
    limits: Mapping[str, float] | None = None,
    **options: Any,
) -> Tuned:
    """The gains that are best on average over the recordings."""
    chosen = Options(**options)
    traffics, settings = chosen.for_tuning(recordings)
    present = chosen.present_gains(settings)
    return search(traffics, settings, method, limits=Limits(**limits or {}), present=present)


def run_study(
    *recordings: str | Path | Recording,
    method: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
    **options: Any,
) -> Study:
    """Tunes on each recording and tests on the others; with none, on the shipped bags."""
    chosen = Options(**options)
    if chosen.beta is not None:
        raise InputError("a study finds its own gains, so it takes no beta")
    recordings = recordings or tuple(shipped_bags())
    study = experiment.conduct(*chosen.for_tuning(recordings), method, progress)
    return Study(study, [file for file in map(_file, recordings) if file], chosen)


def run_scenarios(*names: str, **options: Any) -> Scenarios:
    """The manoeuvres and everyday cases with these names or patterns; with none, all of them."""
    chosen = Options(**options)
    settings = chosen.settings()
    scenarios = select(catalog(settings) + everyday(settings), names)
    return Scenarios([play(scenario, settings) for scenario in scenarios], chosen)


def _file(recording: str | Path | Recording) -> Path | None:
    return None if isinstance(recording, Recording) else Path(recording)
