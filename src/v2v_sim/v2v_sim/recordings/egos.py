"""Finds the vehicle, or the part of a file, that --ego names."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.recording import Candidate, Recording, Survey
from v2v_sim.recordings.wording import listed, quoted


def longest_of(
    path: Path,
    spans: Mapping[str, float],
    part: Callable[[str], Recording],
    ego: str | None,
    kind: str,
    ahead: int = 0,
) -> Recording:
    """Of a file's parts, which last `spans` s, the one that `ego` names or else the longest."""

    def chain_of(wanted: str) -> Recording:
        name = list(spans)[find_name(path, list(spans), wanted, kind)]
        return replace(part(name), ego=name, chain_of=chain_of)

    if ego is not None:
        return chain_of(ego)
    candidates = [
        Candidate(name, 0.0, span := round(spans[name], 6), span, float(ahead), 0)
        for name in sorted(spans, key=lambda name: -round(spans[name], 6))[:10]
    ]
    recording = chain_of(candidates[0].id)
    note = (
        f"It holds {len(spans)} {re.sub('y$', 'ie', kind)}s, of which the longest, "
        f"{quoted(recording.ego)}, is used. Choose another with --ego."
    )
    survey = Survey(candidates[0].to_s, [], candidates)
    return replace(recording, notes=(*recording.notes, note), survey=survey)


def with_ego(recording: Recording, ego: str | None) -> Recording:
    """The recording whose default seat is that of the vehicle with this ID in the file."""
    if ego is None or ego == recording.ego != "":
        return recording
    if recording.chain_of:
        return replace(recording.chain_of(ego), chain_of=recording.chain_of)
    if recording.occupants is not None:
        raise InputError(f"{recording.name} holds only one vehicle's view, so --ego has no choice")
    names = recording.names or [str(place) for place in recording.ids]
    column = find_name(recording.name, names, ego)
    seat = recording.ids[column]
    return replace(recording, default_seat=seat, names=tuple(names), ego=names[column])


def find_name(source: object, names: Sequence[str], ego: str, kind: str = "vehicle") -> int:
    """The index of an ID, which a spreadsheet may have turned from 31 into 31.0."""
    if ego in names:
        return names.index(ego)
    alike = [k for k, name in enumerate(names) if as_label(name) == as_label(ego)]
    if len(alike) == 1:
        return alike[0]
    shown = [name for name in names if name.startswith(f"{ego}@")] or names
    raise InputError(
        f"{source}: there is no {kind} {quoted(ego)}; it has "
        + listed([quoted(name) for name in shown], 8)
    )


def as_label(name: str) -> str | float:
    """A name in the form in which it is compared: as a number if it is one."""
    try:
        return float(name.replace(",", "."))
    except ValueError:
        return name.strip()
