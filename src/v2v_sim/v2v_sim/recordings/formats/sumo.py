"""The floating-car data that SUMO writes with --fcd-output."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf, nan
from pathlib import Path
from typing import TextIO

import numpy as np

from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.choosing import from_flow
from v2v_sim.recordings.flow import Flow, in_order
from v2v_sim.recordings.formats.xml_text import XmlReader
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.tables.cells import CellError, Times
from v2v_sim.recordings.wording import quoted

_ROOT = "fcd-export"


def matches(head: str) -> bool:
    """Whether the start of a text looks like XML."""
    return head.lstrip().startswith("<")


def read(
    path: Path, text: TextIO, ego: str | None = None, progress: Callable[[], float] = lambda: 1.0
) -> Recording:
    """The recording that the open XML holds. `progress` gives the share of it that was read."""
    parser = _Parser(path)

    def check_size() -> None:
        limits.check_samples_so_far(len(parser.samples) // 3, progress(), path)
        limits.check_names(len(parser.names), path)

    parser.parse(text, check_size)
    if not parser.names:
        raise InputError(f"{path}: it holds no vehicles")
    lines, vehicle, lane = np.frombuffer(parser.labels, np.int64).reshape(-1, 3).T
    time, speed, position = np.frombuffer(parser.samples).reshape(-1, 3).T
    nothing = np.full(len(time), nan)
    names = list(parser.names)
    flow = Flow(
        path, names, lines, vehicle, time, lane, speed, position, nothing, nothing, parser.start
    )
    return from_flow(on_edges(in_order(flow), list(parser.lanes)), ego)


def on_edges(flow: Flow, lanes: Sequence[str]) -> Flow:
    """The flow as SUMO's, whose lanes are called EDGE_INDEX and whose positions restart on each."""
    edges = np.unique([lane.rpartition("_")[0] or lane for lane in lanes], return_inverse=True)[1]
    description = f"Synthetic traffic, simulated by SUMO: {flow.path.name}"
    return replace(flow, edges=edges, description=description, synthetic=True)


class _Parser(XmlReader):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.names: dict[str, int] = {}
        self.lanes: dict[str, int] = {}
        self.labels = array("q")  # each row's line, vehicle and lane
        self.samples = array("d")  # its time, speed and position
        self.start = inf
        self._time = nan
        self._clock = Times()
        self.expat.StartElementHandler = self._root

    def _root(self, tag: str, _: dict[str, str]) -> None:
        if tag != _ROOT:
            raise self.error(f"the XML holds {quoted(tag)}, not SUMO's '{_ROOT}' or 'gpx'")
        self.expat.StartElementHandler = self._element

    def _element(self, tag: str, given: dict[str, str]) -> None:
        try:
            if tag == "vehicle":
                vehicle = self.names.setdefault(given["id"], len(self.names))
                lane = self.lanes.setdefault(given["lane"], len(self.lanes))
                self.samples.extend((self._time, float(given["speed"]), float(given["pos"])))
                self.labels.extend((self.expat.CurrentLineNumber, vehicle, lane))
            elif tag == "timestep":
                self._time = float(self._clock.read([given["time"]])[0])
                self.start = min(self.start, self._time)
        except KeyError as error:
            raise self.error(f"the {tag} has no attribute {error}") from None
        except (ValueError, CellError):
            numbers = "time" if tag == "timestep" else "speed or pos"
            raise self.error(f"the {tag}'s {numbers} is not a number") from None
