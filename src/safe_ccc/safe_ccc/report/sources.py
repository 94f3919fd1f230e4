"""What decided each step of a run, as a band over time and as a table of the braking."""

import numpy as np

from safe_ccc.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PALE_BLUE, PURPLE, Key
from safe_ccc.report.page import Html, number, section, table, tag
from safe_ccc.report.timeline import Band
from safe_ccc.sim.result import Result

FILTER = "the safety filter"
COLOURS = {
    "following": PALE_BLUE,
    "v2v": BLUE,
    "set speed": "#b9dfc0",
    "speed limit": GREEN,
    "traffic speed": "#1fb0b8",
    "safe distance": "#ecd35f",
    "radar range": "#8c6239",
    "stopping": PURPLE,
    "holding": "#d5bfee",
    "ceiling": "#e377b4",
    "no input": INK,
    FILTER: ORANGE,
}


def deciders(result: Result) -> np.ndarray:
    """Each step's source, or the filter where it lowered the request."""
    return np.where(result.trace["filter_active"] > 0, FILTER, result.trace["source"])


def source_band(result: Result) -> Band:
    """The band that goes under the speed plot."""
    names, codes = np.unique(deciders(result), return_inverse=True)
    keys = [Key(str(name) or "unknown", COLOURS.get(name, GREY), "bar") for name in names]
    return Band("Decided by", keys, codes)


def braking_by_source(result: Result) -> dict[str, float]:
    """The energy braked away in kJ/kg, by what decided the command that was then acting."""
    settings, decided = result.setup.settings, deciders(result)
    delay = round(settings.vehicle.delay / settings.timing.step)
    acting = decided[np.maximum(np.arange(len(decided)) - delay, 0)]
    braked = np.maximum(-result.outcome.steps["work"], 0) / 1000
    return {str(name): float(braked[acting == name].sum()) for name in np.unique(decided)}


def sources_section(result: Result) -> Html:
    """Each source's share of the time and of the braking, the costliest first."""
    braked, decided = braking_by_source(result), deciders(result)
    total = sum(braked.values())
    rows = [
        (
            name or "unknown",
            number(100 * float((decided == name).mean()), 1),
            number(braked[name], 3),
            number(100 * braked[name] / total if total else None, 0),
        )
        for name in sorted(braked, key=lambda name: -braked[name])
    ]
    titles = ["Decided by", "Time, %", "Braked away, kJ/kg", "Share of the braking, %"]
    method = (
        "Each step counts for what decided the controller's request, or for the safety filter "
        "where it lowered that request."
    )
    return section("Why it braked", tag("p", method), table(titles, rows))
