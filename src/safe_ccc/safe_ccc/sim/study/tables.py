"""A study's figures: as JSON, and as tables for the terminal and the report."""

from collections import Counter
from typing import Any, NamedTuple

from safe_ccc.parameters.gains import Gains
from safe_ccc.sim.study.experiment import ACC, CCC, TUNED_ACC, TUNED_CCC, Design, Study, Trials

SCORE_KEYS = {
    "energy": "energy_kj_per_kg",
    "mean_gap": "mean_gap_m",
    "max_gap": "max_gap_m",
    "min_gap": "min_gap_m",
    "rms_jerk": "rms_jerk_m_s3",
}
CASE_ROWS = {
    "Energy, kJ/kg": "{energy_kj_per_kg:.4f}",
    "Energy braked away, kJ/kg": "{brake_energy_kj_per_kg:.4f}",
    "Time with h < 0, %": "{unsafe_time_pct:.2f}",
    "Time with h < −0.65 m, %": "{paper_unsafe_time_pct:.2f}",
    "Time driven, s": "{duration_s:g}",
}
MEANINGS = {
    "spectral": "ACC and CCC are the paper's law, tuned on its spectral cost.",
    "grid": "Best is that law's brute-force optimum for the test recording, known in hindsight.",
    "energy": "Tuned is our law, tuned on true energy within the same limits for ACC and CCC.",
}


class Table(NamedTuple):
    """A table of text, for the terminal and the report alike."""

    title: str
    explanation: str
    head: list[str]
    rows: list[list[str]]


def names(study: Study) -> list[str]:
    """The recordings' names, numbered if they would be alike."""
    given = [traffic.name or "recording" for traffic in study.traffics]
    count = Counter(given)
    return [name if count[name] == 1 else f"{name} ({k})" for k, name in enumerate(given, 1)]


def savings(study: Study) -> dict[Design, tuple[Design, float | None]]:
    """What connectivity saves each controller, against the ACC that was tuned as it was."""
    pairs = {CCC: ACC, TUNED_CCC: TUNED_ACC}
    return {
        design: (against, study.saving_pct(design, against))
        for design, against in pairs.items()
        if design in study.filtered
    }


def summary(study: Study) -> dict[str, Any]:
    """The figures of --json. A matrix has a row a recording tuned on, a column one tested on."""

    def of_trials(design: Design, trials: Trials, filtered: bool) -> dict[str, Any]:
        return {
            "mean_energy_kj_per_kg": float(study.tests(design, filtered=filtered).mean()),
            "gains": [gains._asdict() for gains in trials.gains],
            **{key: getattr(trials.scores, name).tolist() for name, key in SCORE_KEYS.items()},
        }

    def with_and_without(design: Design) -> dict[str, Any]:
        return {
            "filter": of_trials(design, study.filtered[design], True),
            "no_filter": of_trials(design, study.unfiltered[design], False),
        }

    case = study.case
    return {
        "recordings": names(study),
        "designs": {design.key: with_and_without(design) for design in study.filtered},
        "connectivity_saving_pct": {d.key: saving for d, (_, saving) in savings(study).items()},
        "filter_case": {"tuned_on": case.tuned_on, "tested_on": case.tested_on}
        | {
            design.key: {
                "filter": case.results[design, True].summary,
                "no_filter": case.results[design, False].summary,
            }
            for design in (ACC, CCC)
        },
        "collision": collided(study),
        "wall_s": study.wall_s,
    }


def collided(study: Study) -> bool:
    """Behind the filter, that is. Collisions without it are part of what a study measures."""
    return any((study.tests(design, "min_gap") <= 0).any() for design in study.filtered)


def tables(study: Study) -> list[Table]:
    """The savings overall and by recording, the gains, and the filter's case."""
    return [_overall(study), _by_recording(study), _gains(study), _filter_case(study)]


def describe(study: Study) -> str:
    """The tables as Markdown whose columns line up in a terminal too."""
    verdicts = [
        f"{design.title} needs {less_or_more(saving)} energy than {against.title}."
        for design, (against, saving) in savings(study).items()
        if saving is not None
    ]
    return "\n\n".join(filter(None, [*map(_markdown, tables(study)), "\n".join(verdicts)]))


def less_or_more(saving: float) -> str:
    """A saving in per cent, in words."""
    return f"{abs(saving):.1f} % {'less' if saving >= 0 else 'more'}"


def _markdown(table: Table) -> str:
    first, *widths = (max(map(len, column)) for column in zip(table.head, *table.rows, strict=True))
    rule = ["-" * first, *(":".rjust(width, "-") for width in widths)]
    lines = [
        "| " + " | ".join([title.ljust(first), *map(str.rjust, cells, widths)]) + " |"
        for title, *cells in (table.head, rule, *table.rows)
    ]
    return "\n".join([table.title, table.explanation, "", *lines])


def _overall(study: Study) -> Table:
    def energy(design: Design, filtered: bool) -> str:
        collisions = (study.tests(design, "min_gap", filtered) <= 0).sum()
        mean = f"{study.tests(design, filtered=filtered).mean():.3f}"
        return f"{mean} (collides in {collisions})" if collisions else mean

    def row(design: Design) -> list[str]:
        saving = study.saving_pct(design, ACC)
        return [
            design.title,
            energy(design, True),
            energy(design, False),
            "–" if saving is None or design == ACC else less_or_more(saving),
            f"{study.tests(design, 'mean_gap').mean():.1f}",
            f"{study.tests(design, 'max_gap').max():.0f}",
            f"{study.tests(design, 'rms_jerk').mean():.2f}",
        ]

    head = [
        "Design",
        "kJ/kg",
        "No filter",
        "Against ACC",
        "Mean gap, m",
        "Largest, m",
        "Jerk, m/s³",
    ]
    meanings = dict.fromkeys(MEANINGS[design.method] for design in study.filtered)
    return Table("Means over all tests", "\n".join(meanings), head, list(map(row, study.filtered)))


def _by_recording(study: Study) -> Table:
    means = [study.tests(design).mean(axis=1) for design in study.filtered]
    return Table(
        "Energy on each recording, kJ/kg",
        "With the filter. The mean over the gains from the other recordings, or the optimum.",
        ["Tested on", *(design.title for design in study.filtered)],
        [[name, *(f"{mean[k]:.4f}" for mean in means)] for k, name in enumerate(names(study))],
    )


def _gains(study: Study) -> Table:
    def beta(gains: Gains) -> str:
        return ", ".join(f"{value:.2g}" for value in gains.beta)

    plain = {design: t.gains for design, t in study.filtered.items() if design.method != "energy"}
    return Table(
        "The paper's gains β, 1/s",
        f"With α {study.settings.gains.alpha:g} and κ {study.settings.gains.kappa:g}.",
        ["Tuned on", *(design.title for design in plain)],
        [[name, *(beta(g[k]) for g in plain.values())] for k, name in enumerate(names(study))],
    )


def _filter_case(study: Study) -> Table:
    case, listed = study.case, names(study)
    return Table(
        "Where the filter costs CCC the most",
        f"Tuned on {listed[case.tuned_on]}, tested on {listed[case.tested_on]}.",
        ["", *(design.title + ("" if on else ", no filter") for design, on in case.results)],
        [
            [title, *(form.format(**result.summary) for result in case.results.values())]
            for title, form in CASE_ROWS.items()
        ],
    )
