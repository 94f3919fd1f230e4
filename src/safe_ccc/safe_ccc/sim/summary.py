"""A run's figures as a few lines for a person."""

from safe_ccc.sim.result import Result


def saving_pct(result: Result, reference: Result) -> float | None:
    """None unless both drove the whole way, and the reference needed energy to do so."""
    energy = reference.summary["energy_kj_per_kg"]
    if result.summary["steps"] != reference.summary["steps"] or energy <= 0:
        return None
    return float(100 * (1 - result.summary["energy_kj_per_kg"] / energy))


def describe(result: Result, acc: Result) -> str:
    """The summary that `run` and `sim` print. `acc` is the same run with plain ACC."""
    figures, traffic = result.summary, result.setup.traffic
    label = " (synthetic)" if traffic.synthetic else ""
    rows = {
        "Traffic": f"{traffic.name}{label}, seat {traffic.seat}, {figures['duration_s']:g} s",
        "Energy": _energy(result, acc),
        "Safety": _safety(result),
        "Gap": "no vehicle ahead"
        if figures["mean_gap_m"] is None
        else "mean {mean_gap_m:.1f} m, from {min_gap_m:.1f} to {max_gap_m:.1f} m".format(**figures),
        "Comfort": f"RMS jerk {figures['rms_jerk_m_s3']:.2f} m/s³",
        "Gains": _gains(result),
    }
    if result.outcome.stops:
        rows["Stops"] = "; ".join(f"{why} at {time:g} s" for time, why in result.outcome.stops[:5])
    return "\n".join(f"{title:<9}{text}" for title, text in rows.items())


def _energy(result: Result, acc: Result) -> str:
    text = f"{result.summary['energy_kj_per_kg']:.4f} kJ/kg"
    saving = saving_pct(result, acc)
    if saving is None:
        return text
    side = "less" if saving >= 0 else "more"
    return f"{text}, {abs(saving):.1f} % {side} than ACC ({acc.summary['energy_kj_per_kg']:.4f})"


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
    beta = "β " + ", ".join(f"{value:.2g}" for value in result.outcome.beta)
    events = result.outcome.retunes
    times = [f"{event.time:g}" for event in events if event.accepted]
    if times:
        return f"{beta}; retuned at {', '.join(times[:8])}{', …' * (len(times) > 8)} s"
    return f"{beta}; kept, as retuning found none better" if events else beta
