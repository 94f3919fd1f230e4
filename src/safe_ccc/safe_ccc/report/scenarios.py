"""The report of `scenarios`."""

import shlex
from collections import Counter
from collections.abc import Sequence
from typing import Any

from safe_ccc.core.settings import Settings, cautions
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

TONES = {"pass": "good", "fail": "bad", "unavoidable": "warn"}
PLOT_HEIGHT = 3.0  # inches
MOST_FAILURES = 50


def scenarios_page(
    rows: Sequence[Any], settings: Settings, command: Sequence[str], campaign: Any = None
) -> str:
    """The verdicts of named manoeuvres, and of a random campaign if there was one."""
    return page(
        "Safety scenarios",
        "Within the promise's assumptions, a run passes if it never comes closer than the safe "
        "distance. Outside them, it passes if there is no collision.",
        cards(*_tally(rows, campaign)),
        notes(cautions(settings)),
        _verdicts(rows) if rows else "",
        _campaign(campaign) if campaign else "",
        _plots(rows) if rows else "",
        provenance(settings, command),
        synthetic=True,
    )


def _tally(rows: Sequence[Any], campaign: Any) -> list[Card]:
    count = Counter(row.verdict for row in rows)
    details = {
        "pass": ("Passed", f"of {len(rows)} manoeuvres"),
        "fail": ("Failed", "broke the promise, or collided"),
        "unavoidable": ("Unavoidable", "collide even under full braking"),
    }
    shown = [
        Card(title, str(count[verdict]), detail, TONES[verdict] if count[verdict] else "")
        for verdict, (title, detail) in details.items()
        if rows
    ]
    if campaign:
        failed = len(campaign.failures)
        detail = f"of {campaign.runs:,}, with seed {campaign.seed}"
        shown.append(Card("Random runs failed", f"{failed:,}", detail, "bad" if failed else "good"))
    return shown


def _verdicts(rows: Sequence[Any]) -> Html:
    cells = [
        (
            join([tag("a", row.name, href=f"#plot-{index}"), tag("small", row.description)]),
            badge(row.verdict, TONES[row.verdict]),
            "promised" if row.promised else "not promised",
            row.detail,
        )
        for index, row in enumerate(rows)
    ]
    return table(["Manoeuvre", "Verdict", "Safe distance", "Outcome"], cells, css="stacking")


def _campaign(campaign: Any) -> Html:
    failures = campaign.failures
    if not failures:
        return Html()
    cells = [
        (str(failure.index), number(failure.min_h, 3), tag("code", _as_text(failure.command)))
        for failure in failures[:MOST_FAILURES]
    ]
    rest = len(failures) - len(cells)
    return section(
        "Failed random runs",
        table(["Run", "Smallest h, m", "To repeat it"], cells, css=""),
        tag("p", f"And {rest:,} more.") if rest else "",
    )


def _as_text(command: str | Sequence[str]) -> str:
    return command if isinstance(command, str) else shlex.join(command)


def _plots(rows: Sequence[Any]) -> Html:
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
