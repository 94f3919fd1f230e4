"""The report of `study`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from safe_ccc.report import figures, panels
from safe_ccc.report.figures import Key, figure
from safe_ccc.report.page import Card, Html, cards, notes, page, printable, section, table, tag
from safe_ccc.report.provenance import as_argument, provenance
from safe_ccc.report.timeline import Panel, Series, keys, timeline
from safe_ccc.sim.options import Options
from safe_ccc.sim.study import experiment
from safe_ccc.sim.study.experiment import BEST_ACC, BEST_CCC, CCC, Design, Study
from safe_ccc.sim.study.tables import Table, collided, less_or_more, names, savings, tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = {
    experiment.ACC: figures.RED,
    BEST_ACC: figures.PALE_RED,
    CCC: figures.BLUE,
    BEST_CCC: figures.PALE_BLUE,
    experiment.TUNED_ACC: figures.ORANGE,
    experiment.TUNED_CCC: figures.GREEN,
}
LONGEST_LABEL = 18


def study_page(
    study: Study, command: Sequence[str], sources: Sequence[Path], options: Options
) -> str:
    """The HTML page. The command, sources and options are shown so that it can be repeated."""
    overall, by_recording, gains, case = tables(study)
    count, ahead = len(study.traffics), len(study.settings.gains.beta)
    synthetic = [traffic.name for traffic in study.traffics if traffic.synthetic]
    partly = [f"Synthetic traffic: {', '.join(synthetic)}."] * (0 < len(synthetic) < count)
    return page(
        f"Study of {count} recordings",
        f"Gains are tuned on each recording and tested on the others. CCC listens to {ahead} "
        "vehicles ahead, and ACC has only its radar.",
        cards(*_headlines(study)),
        notes([*partly, *study.notes]),
        _section(overall),
        _section(by_recording, _energy_bars(study)),
        _section(gains),
        _section(case, *(_with_and_without_filter(study, d) for d in (experiment.ACC, CCC))),
        provenance(study.settings, command, sources, _repeat(study, sources, options)),
        synthetic=len(synthetic) == count,
    )


def _repeat(study: Study, sources: Sequence[Path], options: Options) -> list[str]:
    if len(sources) < len(study.traffics):
        return []
    given = {
        "method": study.method,
        "seat": options.seat,
        "from": options.start,
        "to": options.stop,
    }
    words = (f"--{name}={value}" for name, value in given.items() if value is not None)
    return ["study", *map(as_argument, sources), *words]


def _section(shown: Table, *plots: Html) -> Html:
    return section(shown.title, tag("p", shown.explanation), table(shown.head, shown.rows), *plots)


def _headlines(study: Study) -> list[Card]:
    def comparison(design: Design, against: Design, judged: bool) -> Card:
        saving = study.saving_pct(design, against)
        detail = f"{study.tests(design).mean():.2f} against {study.tests(against).mean():.2f} kJ/kg"
        title = f"{design.title} against {against.title}"
        if saving is None:
            return Card(title, "–", detail)
        return Card(title, less_or_more(saving), detail, "good" if judged and saving > 0 else "")

    shown = [comparison(design, against, True) for design, (against, _) in savings(study).items()]
    shown += [
        comparison(CCC, best, False) for best in (BEST_ACC, BEST_CCC) if best in study.filtered
    ]
    alarm = Card("Safety", "Collision", "in spite of the filter", "bad")
    return [alarm, *shown] if collided(study) else shown


def _energy_bars(study: Study) -> Html:
    designs = list(study.filtered)
    labels = [
        printable(name if len(name) <= LONGEST_LABEL else "…" + name[1 - LONGEST_LABEL :])
        for name in names(study)
    ]
    places, thickness = np.arange(len(labels)), 0.8 / len(designs)

    def paint(drawing: "Figure") -> None:
        drawing.set_layout_engine("constrained")
        axes = drawing.subplots()
        for index, design in enumerate(designs):
            energy, rows = study.tests(design), places + thickness * (index + 0.5) - 0.4
            axes.barh(rows, energy.mean(axis=1), 0.9 * thickness, color=COLOURS[design])
            if not design.hindsight:
                axes.plot(energy, rows, "|", color=figures.INK, markersize=5)
        axes.set_yticks(places, labels)
        axes.set_ylim(len(labels) - 0.5, -0.5)
        axes.set_xlabel("energy, kJ/kg")
        axes.grid(axis="y", visible=False)

    legend = [Key(design.title, COLOURS[design], "bar") for design in designs]
    legend.append(Key("one test", figures.INK, "event"))
    height = 0.5 + 0.125 * len(designs) * len(labels)
    return figure("Mean and single tests", legend, paint, height)


def _with_and_without_filter(study: Study, design: Design) -> Html:
    filtered, bare = (study.case.results[design, on] for on in (True, False))

    def compared(unit: str, column: str, from_zero: bool) -> Panel:
        series = [
            Series(Key("no filter", figures.INK, "dotted"), bare.trace[column], 1.0),
            Series(Key("with the filter", figures.BLUE), filtered.trace[column]),
        ]
        return Panel(unit, series, from_zero)

    stack = (
        compared("h, m", "h", False),
        compared("speed, m/s", "speed", True),
        panels.acceleration_panel(filtered),
    )
    return figure(design.title, keys(*stack[::-1]), timeline(filtered.trace["time"], *stack), 3.4)
