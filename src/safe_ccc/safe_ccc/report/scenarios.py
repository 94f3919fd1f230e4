"""The report of `scenarios`."""

from collections import Counter
from collections.abc import Sequence

from safe_ccc.control.configuration_check import configuration_warnings
from safe_ccc.parameters.settings import Settings
from safe_ccc.report import panels
from safe_ccc.report.figures import NARROW, legend, svg
from safe_ccc.report.page import (
    Card,
    Html,
    badge,
    cards,
    join,
    notes,
    number,
    page,
    section,
    table,
    tag,
)
from safe_ccc.report.provenance import provenance
from safe_ccc.report.timeline import Panel, keys, timeline
from safe_ccc.sim.scenarios.campaign import Campaign
from safe_ccc.sim.scenarios.judging import FAIL, PASS, UNAVOIDABLE, Verdict

TONES = {PASS: "good", FAIL: "bad", UNAVOIDABLE: "warn"}
PLOT_HEIGHT = 3.0  # inches
MOST_FAILURES = 50


def scenarios_page(
    rows: Sequence[Verdict],
    settings: Settings,
    command: Sequence[str],
    campaign: Campaign | None = None,
) -> str:
    """The verdicts of named manoeuvres, and of a random campaign if there was one."""
    rows = sorted(rows, key=lambda row: (FAIL, UNAVOIDABLE, PASS).index(row.verdict))
    return page(
        "Safety scenarios",
        "Within the promise's assumptions, a run passes if it never comes closer than the safe "
        "distance. Outside them, it passes if there is no collision.",
        cards(*_tally(rows, campaign)),
        notes(configuration_warnings(settings)),
        _verdicts(rows) if rows else "",
        _campaign(campaign) if campaign else "",
        _plots(rows) if rows else "",
        provenance(settings, command),
        synthetic=True,
    )


def _tally(rows: Sequence[Verdict], campaign: Campaign | None) -> list[Card]:
    count = Counter(row.verdict for row in rows)
    details = {
        PASS: ("Passed", f"of {len(rows)} manoeuvres"),
        FAIL: ("Failed", "broke a rule, or collided"),
        UNAVOIDABLE: ("Unavoidable", "collide even under full braking"),
    }
    shown = [
        Card(title, str(count[verdict]), detail, TONES[verdict] if count[verdict] else "")
        for verdict, (title, detail) in details.items()
        if not campaign  # whose rows are only its worst failures
    ]
    if campaign:
        failed = len(campaign.failures)
        detail = f"of {campaign.runs:,}, with seed {campaign.seed}"
        shown.append(Card("Random runs failed", f"{failed:,}", detail, "bad" if failed else "good"))
    return shown


def _verdicts(rows: Sequence[Verdict]) -> Html:
    cells = [
        (
            join([tag("a", row.name, href=f"#plot-{index}"), tag("small", row.description)]),
            badge(row.verdict, TONES[row.verdict]),
            "promised" if row.promised else "not promised",
            row.detail or f"smallest gap {number(row.result.summary['min_gap_m'], 1, 'm')}",
        )
        for index, row in enumerate(rows)
    ]
    return table(["Manoeuvre", "Verdict", "Safe distance", "Outcome"], cells, css="stacking")


def _campaign(campaign: Campaign) -> Html:
    failures = campaign.failures
    if not failures:
        return Html()
    cells = [
        (str(failure.index), failure.summary, tag("code", failure.command))
        for failure in failures[:MOST_FAILURES]
    ]
    rest = len(failures) - len(cells)
    return section(
        "Failed random runs",
        table(["Run", "What went wrong", "To repeat it"], cells, css=""),
        tag("p", f"And {rest:,} more.") if rest else "",
    )


def _plots(rows: Sequence[Verdict]) -> Html:
    figures: list[Html] = []
    drawn: list[Panel] = []
    for index, row in enumerate(rows):
        makers = (panels.gap_panel, panels.speed_panel, panels.acceleration_panel)
        stack = [make(row.result) for make in makers]
        drawn += stack
        caption = tag("figcaption", tag("b", row.name, " ", badge(row.verdict, TONES[row.verdict])))
        plot = svg(row.name, timeline(row.result.trace["time"], *stack), NARROW, PLOT_HEIGHT)
        figures.append(tag("figure", caption, plot, id=f"plot-{index}"))
    shown = tag("div", legend(keys(*reversed(drawn))), css="legend")
    return section("Each manoeuvre", shown, tag("div", *figures, css="gallery"))
