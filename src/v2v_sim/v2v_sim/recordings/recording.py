"""A chain of vehicles as it was recorded, whatever format it came in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array

Index = NDArray[np.int64]
REPLACED = 100_000  # in a changing chain, the ID of the vehicle that the ego replaces


class Candidate(NamedTuple):
    """A vehicle that the ego could replace. Times are in s, on the file's clock."""

    id: str
    from_s: float
    to_s: float
    following_s: float  # for how long it has a lead nearby
    mean_ahead: float  # how many vehicles are ahead of it then
    lead_changes: int


class Track(NamedTuple):
    """What a file holds of one vehicle, in s and m/s."""

    id: str
    from_s: float
    to_s: float
    speed_samples: int
    min_speed_m_s: float
    max_speed_m_s: float


class Survey(NamedTuple):
    """What a file holds that has more than one chain."""

    duration: float  # s
    tracks: list[Track]
    candidates: list[Candidate]  # the best first


@dataclass(frozen=True, eq=False)
class Recording:
    """One row a time stamp and one column a place in the chain, front first.

    Units are SI, and NaN is no sample. In a fixed chain each place is one vehicle. In a changing
    chain the last place is the vehicle to replace, and the others hold whoever is ahead of it.
    """

    time: Array  # from 0, strictly increasing, on whole nanoseconds
    ids: tuple[int, ...]  # each column's place in the chain, ascending; 1 is in front
    speed: Array
    gap: Array  # bumper to bumper, to the vehicle ahead
    name: str = ""
    description: str = ""
    synthetic: bool = False
    default_seat: int | None = None
    notes: tuple[str, ...] = ()  # what the reader left out or assumed
    # Scripted traffic places its vehicles itself, as in safe_ccc_msgs/TrafficVehicle.
    position: Array | None = None
    lateral_offset: Array | None = None
    occupants: Index | None = None  # of a changing chain: who holds each place; 0 is nobody
    names: tuple[str, ...] = ()  # of a fixed chain: the file's own ID for each column, if any
    ego: str = ""  # the file's own ID that chose this chain, if the file has several
    survey: Survey | None = None
    chain_of: Callable[[str], "Recording"] | None = None  # the file's chain for another ego
