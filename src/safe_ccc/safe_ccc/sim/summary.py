"""A run's figures as a few lines for a person."""

from safe_ccc.parameters.gains import uses_plain_law
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.comparison import ACC, RECORDED, compare, recorded_drive
from safe_ccc.sim.result import Result

MOST_EVENTS = 5


def saving_pct(result: Result, reference: Result) -> float | None:
    """None unless both made the same trip, and the reference needed energy to do so."""
    return compare(result, reference).saving_pct


def law_name(settings: Settings) -> str:
    """Such as "the coasting law in the eco style"."""
    if uses_plain_law(settings.gains, settings.policy):
        return "the plain law"
    return "the coasting law" + " in the eco style" * (settings.policy.style == "eco")


def describe(result: Result, acc: Result) -> str:
    """The summary that `run` and `sim` print. `acc` is the same run with plain ACC."""
    figures, traffic = result.summary, result.setup.traffic
    label = " (synthetic)" if traffic.synthetic else ""
    recorded = None if result.mishap else recorded_drive(result.setup)
    rows = {
        "Traffic": f"{traffic.name}{label}, {traffic.place}, {figures['duration_s']:g} s, "
        f"{result.distance / 1000:.2f} km",
        "Energy": f"{figures['energy_kj_per_kg']:.4f} kJ/kg, {_against(result, acc, ACC)}",
        "Recorded": _against(result, recorded, RECORDED) if recorded else "",
        "Safety": _safety(result),
        "Gap": _gap(result, acc),
        "Comfort": f"RMS jerk {figures['rms_jerk_m_s3']:.2f} m/s³",
        "Gains": _gains(result),
        "Stops": _events(result, result.outcome.stops),
        "Alerts": _events(result, [alert[:2] for alert in result.alerts]),
    }
    return "\n".join(f"{title:<9}{text}" for title, text in rows.items() if text)


def _events(result: Result, events: list[tuple[float, str]]) -> str:
    start, rest = result.setup.traffic.start, len(events) - MOST_EVENTS
    listed = "; ".join(f"{what} at {start + time:g} s" for time, what in events[:MOST_EVENTS])
    return f"{listed}; and {rest} more" if rest > 0 else listed


def _gap(result: Result, acc: Result) -> str:
    figures, theirs = result.summary, acc.summary["mean_gap_m"]
    if figures["mean_gap_m"] is None:
        return "no vehicle ahead"
    text = "mean {mean_gap_m:.1f} m, from {min_gap_m:.1f} to {max_gap_m:.1f} m".format(**figures)
    return text if theirs is None else f"{text}; ACC's mean is {theirs:.1f} m"


def _against(result: Result, other: Result, name: str) -> str:
    saving, remark = compare(result, other, name)
    if saving is None:
        return f"not comparable with {name}: {remark}"
    side = "less" if saving >= 0 else "more"
    text = f"{abs(saving):.1f} % {side} than {name} ({other.summary['energy_kj_per_kg']:.4f})"
    return f"{text}; {remark}" if remark else text


def _safety(result: Result) -> str:
    figures, trace = result.summary, result.trace
    if figures["collision"]:
        return f"COLLISION at {trace['time'][-1]:g} s, closing at {result.impact_speed:.1f} m/s"
    acted = f"the filter acted {figures['filter_active_pct']:.1f} % of the time"
    if figures["min_h_m"] is None:
        return acted
    if figures["min_h_m"] >= 0:
        verdict = "always safe"
    elif result.safe_from is not None:
        verdict = f"started too close, safe from {result.safe_from:g} s on"
    else:
        verdict = f"unsafe {figures['unsafe_time_pct']:.1f} % of the time"
    return f"{verdict} (smallest h {figures['min_h_m']:.2f} m); {acted}"


def _gains(result: Result) -> str:
    beta = f"{law_name(result.setup.settings)}, β " + ", ".join(
        f"{value:.2g}" for value in result.outcome.beta
    )
    events = result.outcome.retunes
    times = [f"{result.setup.traffic.start + event.time:g}" for event in events if event.accepted]
    if times:
        return f"{beta}; retuned at {', '.join(times[:8])}{', …' * (len(times) > 8)} s"
    return f"{beta}; kept, as retuning found none better" if events else beta
