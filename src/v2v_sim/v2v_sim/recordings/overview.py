"""What a recording holds, for people and for scripts."""

from typing import Any

import numpy as np

from v2v_sim.recordings.holes import holes, longest_bridge, sample_period
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import default_seat, usable_seats
from v2v_sim.recordings.wording import number_ranges, seconds

_HOLES_SHOWN = 3


def overview(recording: Recording) -> dict[str, Any]:
    """Plain values, ready for JSON."""
    period, seats = sample_period(recording), usable_seats(recording)
    bridge = longest_bridge(recording)
    return {
        "name": recording.name,
        "description": recording.description,
        "synthetic": recording.synthetic,
        "duration_s": float(recording.time[-1]),
        "rate_hz": 1 / period if period else None,
        "time_stamps": len(recording.time),
        "vehicles": [_vehicle(recording, column, bridge) for column in range(len(recording.ids))],
        "usable_seats": seats,
        "default_seat": default_seat(recording) if seats else None,
        "notes": list(recording.notes),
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
    seats = f"{number_ranges(facts['usable_seats'])} (default {facts['default_seat']})"
    lines = [
        facts["name"] + " (synthetic)" * facts["synthetic"],
        *filter(None, [facts["description"]]),
        "",
        f"Duration      {seconds(facts['duration_s'])}{rate}",
        f"Usable seats  {seats if facts['usable_seats'] else 'none'}",
        "",
        "Vehicle  Speeds    Gaps  Speed, m/s    Holes",
        *map(_vehicle_text, facts["vehicles"]),
    ]
    if facts["notes"]:
        lines += ["", *(f"Note: {note}" for note in facts["notes"])]
    return "\n".join(lines)


def _vehicle_text(vehicle: dict[str, Any]) -> str:
    speeds = "-"
    if vehicle["speed_samples"]:
        speeds = f"{vehicle['min_speed_m_s']:.1f} to {vehicle['max_speed_m_s']:.1f}"
    spans = [f"{first:.1f} to {last:.1f} s" for first, last in vehicle["holes_s"]]
    if len(spans) > _HOLES_SHOWN:
        spans[_HOLES_SHOWN:] = [f"{len(spans) - _HOLES_SHOWN} more"]
    counts = f"{vehicle['id']:>7} {vehicle['speed_samples']:>7} {vehicle['gap_samples']:>7}"
    return f"{counts}  {speeds:<13} {', '.join(spans) or 'none'}"
