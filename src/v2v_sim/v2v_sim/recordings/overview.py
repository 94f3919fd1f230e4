"""What a recording holds, for people and for scripts."""

from typing import Any

import numpy as np

from v2v_sim.recordings.holes import Span, holes, longest_bridge, sample_period, stretches
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import default_seat, usable_seats
from v2v_sim.recordings.sightings import lead_changes
from v2v_sim.recordings.wording import number_ranges, printable, seconds

_SPANS_SHOWN = 3
_CANDIDATE = "{:>12} {:>8} {:>8} {:>13} {:>11} {:>13}"
_CANDIDATE_TITLES = ("ID", "From, s", "To, s", "Following, s", "Mean ahead", "Lead changes")


def overview(recording: Recording) -> dict[str, Any]:
    """Plain values, ready for JSON."""
    period, seats = sample_period(recording), usable_seats(recording)
    bridge, survey = longest_bridge(recording), recording.survey
    if survey and survey.tracks:
        vehicles = [track._asdict() for track in survey.tracks]
    else:
        vehicles = [_vehicle(recording, column, bridge) for column in range(len(recording.ids))]
    return {
        "name": recording.name,
        "description": recording.description,
        "synthetic": recording.synthetic,
        "duration_s": survey.duration if survey else float(recording.time[-1]),
        "rate_hz": 1 / period if period else None,
        "time_stamps": len(recording.time),
        "vehicles": vehicles,
        "usable_seats": seats,
        "default_seat": default_seat(recording) if seats else None,
        "names": list(recording.names),
        "ego": recording.ego or None,
        "drive": _drive(recording, bridge),
        "candidates": [candidate._asdict() for candidate in survey.candidates] if survey else [],
        "notes": list(recording.notes),
    }


def _drive(recording: Recording, bridge: float) -> dict[str, Any] | None:
    """What the replaced vehicle of a changing chain meets."""
    if recording.occupants is None:
        return None
    ahead = recording.occupants[recording.occupants[:, -1] > 0, :-1]
    return {
        "stretches_s": stretches(recording.time, recording.speed[:, -1], bridge),
        "most_ahead": int(np.count_nonzero(ahead, axis=1).max()),
        "lead_changes": lead_changes(ahead[:, -1]),
        "clear_lane_pct": float(100 * (ahead[:, -1] == 0).mean()),
    }


def _vehicle(recording: Recording, column: int, bridge: float) -> dict[str, Any]:
    speed = recording.speed[:, column]
    known = speed[~np.isnan(speed)]
    return {
        "id": recording.ids[column],
        "speed_samples": len(known),
        "gap_samples": int(np.count_nonzero(~np.isnan(recording.gap[:, column]))),
        "min_speed_m_s": float(known.min()) if len(known) else None,
        "max_speed_m_s": float(known.max()) if len(known) else None,
        "holes_s": holes(recording.time, speed, bridge),
    }


def overview_text(facts: dict[str, Any]) -> str:
    """The facts of overview() as `info` prints them."""
    rate = f" at {facts['rate_hz']:.4g} Hz" if facts["rate_hz"] else ""
    lines = [
        facts["name"] + " (synthetic)" * facts["synthetic"],
        *filter(None, [facts["description"]]),
        "",
        f"Duration      {seconds(facts['duration_s'])}{rate}",
        *(_drive_text(facts) if facts["drive"] else _chain_text(facts)),
    ]
    if facts["candidates"]:
        lines += ["", "Best to replace, with --ego:", _CANDIDATE.format(*_CANDIDATE_TITLES)]
        lines += map(_candidate_text, facts["candidates"])
    if facts["notes"]:
        lines += ["", *(f"Note: {note}" for note in facts["notes"])]
    return "\n".join(lines)


def _chain_text(facts: dict[str, Any]) -> list[str]:
    seats = f"{number_ranges(facts['usable_seats'])} (default {facts['default_seat']})"
    return [
        f"Usable seats  {seats if facts['usable_seats'] else 'none'}",
        "",
        "Vehicle  Speeds    Gaps  Speed, m/s    Holes",
        *map(_vehicle_text, facts["vehicles"]),
    ]


def _drive_text(facts: dict[str, Any]) -> list[str]:
    drive = facts["drive"]
    return [
        *[f"Vehicles      {len(facts['vehicles'])}"] * bool(facts["candidates"]),
        f"Drive         {_spans(drive['stretches_s'])}",
        f"Most ahead    {drive['most_ahead']}",
        f"Lead changes  {drive['lead_changes']}",
        f"Clear lane    {drive['clear_lane_pct']:.0f} % of the time",
    ]


def _candidate_text(candidate: dict[str, Any]) -> str:
    figures = (f"{candidate[key]:.1f}" for key in ("from_s", "to_s", "following_s", "mean_ahead"))
    return _CANDIDATE.format(printable(candidate["id"]), *figures, candidate["lead_changes"])


def _spans(spans: list[Span]) -> str:
    shown = [f"{first:.1f} to {last:.1f} s" for first, last in spans]
    if len(shown) > _SPANS_SHOWN:
        shown[_SPANS_SHOWN:] = [f"{len(shown) - _SPANS_SHOWN} more"]
    return ", ".join(shown) or "none"


def _vehicle_text(vehicle: dict[str, Any]) -> str:
    speeds = "-"
    if vehicle["speed_samples"]:
        speeds = f"{vehicle['min_speed_m_s']:.1f} to {vehicle['max_speed_m_s']:.1f}"
    counts = f"{vehicle['id']:>7} {vehicle['speed_samples']:>7} {vehicle['gap_samples']:>7}"
    return f"{counts}  {speeds:<13} {_spans(vehicle['holes_s'])}"
