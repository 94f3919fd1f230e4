"""The report of `run` and `sim`."""

from collections.abc import Sequence
from pathlib import Path

from safe_ccc.control.configuration_check import configuration_warnings
from safe_ccc.report import panels
from safe_ccc.report.figures import figure, legend
from safe_ccc.report.page import Card, Html, cards, notes, number, page, section, table, tag
from safe_ccc.report.provenance import as_argument, provenance
from safe_ccc.report.sources import source_band, sources_section
from safe_ccc.report.timeline import BAND_HEIGHT, Band, Panel, keys, timeline
from safe_ccc.sim.comparison import ACC, RECORDED, compare, recorded_drive, remarks
from safe_ccc.sim.result import Result
from safe_ccc.sim.summary import law_name

PLOT_HEIGHT = 1.7  # inches
MOST_EVENTS = 50
MOST_CARDS = 5  # what fits in a row; the table below has the rest
COMPARED = {
    "Energy, kJ/kg": ("energy_kj_per_kg", 3),
    "Energy braked away, kJ/kg": ("brake_energy_kj_per_kg", 3),
    "Mean gap, m": ("mean_gap_m", 1),
    "Smallest gap, m": ("min_gap_m", 1),
    "Largest gap, m": ("max_gap_m", 1),
    "Smallest h (gap less safe distance), m": ("min_h_m", 2),
    "Closer than safe, % of the time": ("unsafe_time_pct", 1),
    "Filter acting, % of the time": ("filter_active_pct", 1),
    "RMS jerk, m/s³": ("rms_jerk_m_s3", 2),
    "Time driven, s": ("duration_s", 1),
}


def run_page(result: Result, acc: Result, command: Sequence[str], source: str | Path | None) -> str:
    """`acc` drove the same traffic. `source` is the recording's file, if it has one."""
    traffic, settings = result.setup.traffic, result.setup.settings
    recorded = recorded_drive(result.setup)
    ahead = max([1, *(len(places) for _, places in result.outcome.followed)])
    others = {ACC: acc} | ({RECORDED: recorded} if recorded else {})
    place = traffic.place if traffic.place.startswith("in ") else f"in {traffic.place}"
    subtitle = (
        f"{result.summary['duration_s']:g} s {place}, following "
        f"{ahead} vehicle{'s' * (ahead > 1)} ahead by {law_name(settings)}, "
        f"with a delay of {settings.vehicle.delay:g} s "
        + ("and no filter." if settings.filter.filter == "none" else "behind the safety filter.")
    )
    plots = (
        _plot(result, "Speeds of the traffic ahead", panels.traffic_panel(result)),
        _plot(result, "Gap and safe distance", panels.gap_panel(result, acc, recorded)),
        _plot(result, "Speed", panels.speed_panel(result, acc, recorded), source_band(result)),
        _plot(result, "Desired and safe acceleration", panels.acceleration_panel(result)),
        _plot(result, "Energy used so far", panels.energy_panel(result, acc, recorded)),
    )
    energies = [_energy(result, other, name) for name, other in others.items()]
    return page(
        traffic.name or "Run",
        subtitle,
        cards(*[*energies, _safety(result), *_manner(result, acc)][:MOST_CARDS]),
        notes([*remarks(result, others), *traffic.notes, *configuration_warnings(settings)]),
        *plots,
        _alerts(result),
        _stops(result),
        sources_section(result),
        _retunes(result),
        _comparison(result, acc, recorded),
        provenance(settings, command, [source] if source else [], _repeat(result, source)),
        synthetic=traffic.synthetic,
    )


def _plot(result: Result, title: str, panel: Panel, band: Band | None = None) -> Html:
    if not keys(panel):
        return Html()
    paint = timeline(result.trace["time"], panel, band=band)
    if band is None:
        return figure(title, keys(panel), paint, PLOT_HEIGHT)
    explained = tag("div", tag("span", band.title, css="key"), legend(band.keys), css="legend band")
    return figure(title, keys(panel), paint, PLOT_HEIGHT + BAND_HEIGHT, explained)


def _energy(result: Result, other: Result, name: str) -> Card:
    used, theirs = (number(r.summary["energy_kj_per_kg"], 2) for r in (result, other))
    saving = compare(result, other, name).saving_pct
    title = "Energy against ACC" if name == ACC else "Against the recording"
    if saving is None and name == ACC:
        return Card("Energy", f"{used} kJ/kg", "not comparable with ACC", "warn")
    if saving is None:
        return Card(title, "No figure", "not comparable", "warn")
    value = f"{abs(saving):.1f} % {'less' if saving >= 0 else 'more'}"
    tone = "" if abs(saving) < 0.5 else "good" if saving > 0 else "warn"
    return Card(title, value, f"{used} against {theirs} kJ/kg", tone)


def _safety(result: Result) -> Card:
    figures, trace = result.summary, result.trace
    if figures["collision"]:
        detail = f"at {trace['time'][-1]:g} s, closing at {result.impact_speed:.1f} m/s"
        return Card("Safety", "Collision", detail, "bad")
    if figures["min_h_m"] is None:
        return Card("Safety", "Free road", "no vehicle was ever ahead")
    if figures["min_h_m"] >= 0:
        return Card("Safety", "Always safe", f"by {figures['min_h_m']:.2f} m or more", "good")
    if result.safe_from is not None:
        return Card("Safety", "Close start", f"safe from {result.safe_from:g} s on", "warn")
    detail = f"{figures['unsafe_time_pct']:.1f} % of the time, by up to {-figures['min_h_m']:.2f} m"
    return Card("Safety", "Too close", detail, "bad")


def _manner(result: Result, acc: Result) -> list[Card]:
    shown = [
        ("Mean gap", "mean_gap_m", (1, "m")),
        ("RMS jerk", "rms_jerk_m_s3", (2, "m/s³")),
        ("Time the filter acts", "filter_active_pct", (1, "%")),
    ]
    return [
        Card(title, number(result.summary[key], *form), f"ACC: {number(acc.summary[key], *form)}")
        for title, key, form in shown
    ]


def _retunes(result: Result) -> Html:
    events, settings = result.outcome.retunes, result.setup.settings
    start = f"The run starts with β = {_beta(settings.gains.beta)}."
    if not events:
        why = "Nothing set off a search." if settings.retuning.retune else "Retuning is off."
        return section("Retunes", tag("p", f"{start} {why}"))
    rows = [
        (e.time, e.trigger, "taken" if e.accepted else "declined", _beta(e.beta), e.message)
        for e in events
    ]
    return section(
        "Retunes",
        tag("p", f"{start} Searches: {len(events)}. New gains taken: {result.summary['retunes']}."),
        *_events(result, ["Trigger", "New gains", "β after", "Why"], rows),
    )


def _alerts(result: Result) -> Html:
    rows = [(time, alert, number(lasted, 1)) for time, alert, lasted in result.alerts]
    return section("Alerts", *_events(result, ["Alert", "Lasted, s"], rows)) if rows else Html()


def _stops(result: Result) -> Html:
    stops = result.outcome.stops
    return section("Watchdog stops", *_events(result, ["Cause"], stops)) if stops else Html()


def _events(result: Result, titles: list[str], rows: Sequence[tuple]) -> list[Html]:
    """Each row begins with a time since the run's start; the plots use the recording's time."""
    start = result.setup.traffic.start
    shown = [(f"{start + time:.1f}", *rest) for time, *rest in rows[:MOST_EVENTS]]
    rest = len(rows) - len(shown)
    listed = table(["Time, s", *titles], shown, css="")
    return [listed, tag("p", f"And {rest} more.")] if rest else [listed]


def _beta(beta: Sequence[float]) -> str:
    return ", ".join(f"{value:.2g}" for value in beta)


def _comparison(result: Result, acc: Result, recorded: Result | None) -> Html:
    gains, regeneration = acc.setup.settings.gains, result.setup.settings.plant.regeneration
    method = (
        f"ACC is the paper's law on radar alone (α {gains.alpha:g}, κ {gains.kappa:g}, "
        f"β {_beta(gains.beta)}), in the same vehicle, traffic and filter. It keeps its own gap. "
        "Energy is the work of traction per unit mass"
        + (f", less {100 * regeneration:g} % of what is braked away." if regeneration else ".")
    )
    runs = {"This run": result, "ACC": acc}
    if recorded:
        runs["Recorded"] = recorded
        method += " The recorded vehicle is scored as if it were ours, from its denoised speeds."
    rows = [
        (title, *(number(_figure(run, key, run is recorded), digits) for run in runs.values()))
        for title, (key, digits) in COMPARED.items()
    ]
    rows.append(("Distance driven, m", *(number(run.distance, 0) for run in runs.values())))
    return section("Against ACC", tag("p", method), table(["", *runs], rows))


def _figure(result: Result, key: str, is_recorded: bool) -> float | None:
    """A recorded vehicle has no filter, and without gaps nothing is known of its safety."""
    unknown = key == "filter_active_pct" or (
        key == "unsafe_time_pct" and result.summary["min_h_m"] is None
    )
    return None if is_recorded and unknown else result.summary[key]


def _repeat(result: Result, source: str | Path | None) -> list[str]:
    if source is None:
        return []
    traffic = result.setup.traffic
    first, last = (round(traffic.start + traffic.step * k, 6) for k in (0, result.setup.steps))
    chosen = {"--ego": traffic.ego, "--columns": result.setup.columns}
    return [
        "run",
        as_argument(source),
        *(f"{option}={value}" for option, value in chosen.items() if value),
        *(["--seat", str(traffic.seat)] if traffic.occupants is None else []),
        *f"--from {first} --to {last}".split(),
    ]
