"""Makes a changing chain out of what one vehicle had ahead of it in its lane."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.recording import REPLACED, Index, Recording

MOST_AHEAD = 10


class Sightings(NamedTuple):
    """One entry for each vehicle ahead at each time, in any order, in m and m/s."""

    row: Index  # into the follower's times
    vehicle: Index  # any number that tells it from the others
    distance: Array  # from the follower's front to its rear
    length: Array
    speed: Array

    def where(self, chosen: np.ndarray) -> "Sightings":
        """The entries that a mask or a list of indices chooses."""
        return Sightings(*(column[chosen] for column in self))


def joined(parts: Sequence[Sightings]) -> Sightings:
    """All the entries of several sightings."""
    nothing = Sightings(*np.empty((2, 0), np.int64), *np.empty((3, 0)))
    return Sightings(*map(np.concatenate, zip(nothing, *parts, strict=True)))


def line_up(time: Array, own_speed: Array, seen: Sightings) -> Recording:
    """The chain of a follower with these speeds in m/s. Where one is NaN, nothing is known."""
    seen = seen.where(~np.isnan(own_speed[seen.row]))
    seen = seen.where(np.lexsort((seen.distance + seen.length, seen.row)))
    rank = np.arange(len(seen.row)) - np.searchsorted(seen.row, seen.row)  # 0 is the lead
    seen, rank = seen.where(rank < MOST_AHEAD), rank[rank < MOST_AHEAD]
    front_behind = np.where(rank > 0, np.roll(seen.distance + seen.length, 1), 0.0)
    # Vehicles are numbered as they appear, so that the order of a file's rows does not matter.
    _, first, vehicle = np.unique(seen.vehicle, return_index=True, return_inverse=True)
    number = np.argsort(np.argsort(first)) % (REPLACED - 1) + 1

    chain = empty_chain(time, int(rank.max(initial=0)) + 1)
    assert chain.occupants is not None
    chain.speed[:, -1] = own_speed
    chain.occupants[~np.isnan(own_speed), -1] = REPLACED
    chain.speed[seen.row, -2 - rank] = seen.speed
    chain.occupants[seen.row, -2 - rank] = number[vehicle]
    chain.gap[seen.row, -1 - rank] = seen.distance - front_behind
    return chain


def empty_chain(time: Array, ahead: int) -> Recording:
    """A changing chain with this many places ahead of the follower, for the caller to fill."""
    shape = len(time), ahead + 1
    return Recording(
        time,
        tuple(range(1, ahead + 2)),
        np.full(shape, np.nan),
        np.full(shape, np.nan),
        default_seat=ahead + 1,
        occupants=np.zeros(shape, np.int64),
    )


def lead_changes(lead: Index) -> int:
    """How often another vehicle becomes the lead, given who it is at each time."""
    return int(np.count_nonzero((lead[1:] != lead[:-1]) & (lead[1:] > 0)))
