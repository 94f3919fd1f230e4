"""Takes one chain out of a file's trajectories: a fixed one if they form one, else the ego's."""

from dataclasses import replace
from functools import partial

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.assembly import Series, assemble
from v2v_sim.recordings.egos import find_name, with_ego
from v2v_sim.recordings.flow import ByName, Flow, check_column
from v2v_sim.recordings.following import Following
from v2v_sim.recordings.lanes import Network
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.trajectories import LENGTH_NOTE, chain_by_position, numbering_notes
from v2v_sim.recordings.wording import quoted


def from_flow(flow: Flow, ego: str | None = None, *, may_be_fixed: bool = True) -> Recording:
    """The chain of the vehicle `ego`. Without one, the file's fixed chain or else its best."""
    check_column(flow, "speed")
    if np.isnan(flow.position).all():
        return with_ego(_ordered_by_name(flow), ego)
    # Without lanes, only the order of the vehicles shows that they share one.
    fixed = _fixed_chain(flow) if (ego is None and may_be_fixed) or not flow.knows_lanes else None
    if ego is not None:
        recording = _chain_of(flow, ego)
    elif fixed:
        recording = fixed
    else:
        following = Following(flow)
        survey = following.survey()
        if not survey.candidates:
            raise InputError(f"{flow.path}: no vehicle has two samples in a row")
        best = survey.candidates[0].id
        recording = following.chain(flow.names.index(best))
        note = (
            f"The ego replaces vehicle {quoted(best)}, the first of those that `info` lists. "
            "Choose another with --ego."
        )
        recording = replace(recording, survey=survey, notes=(*recording.notes, note))
    return replace(recording, chain_of=partial(_chain_of, flow))


def _chain_of(flow: Flow, ego: str) -> Recording:
    return Following(flow).chain(find_name(flow.path, flow.names, ego))


def _fixed_chain(flow: Flow) -> Recording | None:
    """None unless few enough vehicles keep their order in one lane."""
    position = Network(flow).along_one_road()
    if position is None:
        return None
    lengths = {name: _first(series) for name, series in flow.series("length").items()}
    lengths = {name: length for name, length in lengths.items() if length >= 0}
    try:
        along = replace(flow, position=position).series("position")
        order, gap = chain_by_position(flow.path, along, lengths)
    except InputError:
        if flow.knows_lanes:
            return None
        raise
    count = len(order)
    if count > limits.MAX_VEHICLES or count * len(np.unique(flow.time)) > limits.MAX_SAMPLES:
        return None
    if not np.isnan(flow.gap).all():
        return _assemble(flow, order, flow.series("gap"), [])
    return _assemble(flow, order, gap, [] if lengths.keys() >= set(order[:-1]) else [LENGTH_NOTE])


def _ordered_by_name(flow: Flow) -> Recording:
    if flow.lane.any():
        raise InputError(
            f"{flow.path}: it has several lanes, but no positions that tell who is ahead of whom; "
            "name them with --columns position=COLUMN"
        )
    limits.check_vehicles(len(flow.names), flow.path)
    try:
        order, notes = sorted(flow.names, key=float), []
    except ValueError:
        note = "Without positions, the vehicle listed first counts as in front."
        order, notes = flow.names, [note] * (len(flow.names) > 1)
    return _assemble(flow, order, {} if np.isnan(flow.gap).all() else flow.series("gap"), notes)


def _assemble(flow: Flow, order: list[str], gap: ByName, notes: list[str]) -> Recording:
    speed = flow.series("speed")
    recording = assemble(
        flow.path,
        {place: speed[name] for place, name in enumerate(order, 1)},
        {place: gap[name] for place, name in enumerate(order, 1) if name in gap},
        description=flow.description,
        synthetic=flow.synthetic,
        notes=[*flow.notes, *notes, *numbering_notes(order)],
    )
    return replace(recording, names=tuple(order[place - 1] for place in recording.ids))


def _first(series: Series) -> float:
    return float(next(iter(series.values[~np.isnan(series.values)]), np.nan))
