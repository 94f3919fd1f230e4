"""Our lane's centre line, traced from our own position along the senders' trails.

Trails run parallel to the lane, whichever lane they are in. So each keeps the offset at which it
is first met, and votes at every step on where the line goes next.
"""

from cmath import phase
from collections.abc import Sequence
from math import ceil, cos, inf
from statistics import median
from typing import NamedTuple

import numpy as np

from safe_ccc.adapters.plane import Pose, turned
from safe_ccc.adapters.trails import SPACING, Trails

STEP = 10.0  # m
OWN_LANE, NEXT_LANE = 1.75, 6.0  # m; trails further to the side may belong to another road
PARALLEL = cos(0.4)
STRAYED = 0.7  # m; a trail that is outvoted by this much is changing lanes
LONGEST_BRIDGE = 200.0  # m without any trail
SHARPEST_BRIDGE = 1.2  # rad


class Passing(NamedTuple):
    """A trail, where it is abreast of a pose."""

    offset: float
    angle: float


class Lane:
    """The centre line over `length` m from a pose, where its curvature is given in 1/m."""

    def __init__(self, start: Pose, curvature: float, trails: Trails, length: float) -> None:
        poses = _trace(start, curvature, trails, ceil(length / STEP))
        self.length = STEP * (len(poses) - 1)
        self._points, self._directions = np.array(poses).T
        self._curvatures = np.gradient(np.unwrap(np.angle(self._directions)), STEP)

    def locate(self, points: Sequence[complex]) -> list[tuple[float, float, complex]]:
        """For each point: how far along the lane, how far left of it, and the lane's direction."""
        given = np.array(points)
        nearest = np.abs(given[:, None] - self._points).argmin(axis=1)
        local = (given - self._points[nearest]) / self._directions[nearest]
        turn = self._curvatures[nearest] * local.real.clip(-STEP, STEP)
        along = STEP * nearest + local.real + turn * local.imag
        offset = local.imag - turn * local.real / 2
        direction = self._directions[nearest] * np.exp(1j * turn)
        return list(zip(along.tolist(), offset.tolist(), direction.tolist(), strict=True))


def _trace(pose: Pose, curvature: float, trails: Trails, steps: int) -> list[Pose]:
    poses: list[Pose] = []
    offsets: dict[int, float] = {}
    bridging = False
    for _ in range(steps + 1):
        if passing := _passing(pose, curvature, trails):
            shift = _vote(passing, offsets)
            angle = median(trail.angle for trail in passing.values())
            pose = Pose(pose.outward(1j * shift), pose.direction * turned(angle))
            if poses and not bridging:
                curvature += angle / STEP / 2
            bridging = False
        elif not bridging:
            bridging = True
            offsets.clear()
            curvature = _bridge(pose, trails, curvature)
        poses.append(pose)
        pose = pose.advanced(STEP, curvature * STEP)
    return poses


def _passing(pose: Pose, curvature: float, trails: Trails) -> dict[int, Passing]:
    """By sender, each from its nearest crumb. Oncoming trails show the road just as well."""
    found: dict[int, Passing] = {}
    misses: dict[int, float] = {}
    origin, inward = pose.position, pose.direction.conjugate()
    for position, direction, sender in trails.near(origin):
        local = (position - origin) * inward
        if abs(local.real) < misses.get(sender, SPACING) and abs(local.imag) < NEXT_LANE:
            course = direction * inward
            if abs(course.real) > PARALLEL:
                slope = course.imag / course.real
                angle = slope - curvature * local.real
                misses[sender] = abs(local.real)
                found[sender] = Passing(local.imag - (slope + angle) / 2 * local.real, angle)
    return found


def _vote(passing: dict[int, Passing], offsets: dict[int, float]) -> float:
    """How far to move the line to the left. Brings the trails' offsets up to date."""
    votes = []
    for sender in passing.keys() & offsets.keys():
        weight = 2 if abs(offsets[sender]) < OWN_LANE else 1
        votes += [passing[sender].offset - offsets[sender]] * weight
    votes.sort()
    middle = votes[(len(votes) - 1) // 2 : len(votes) // 2 + 1]
    shift = min(middle, key=abs, default=0.0)  # a tie goes to the smoother road
    for sender, trail in passing.items():
        if abs(trail.offset - shift - offsets.get(sender, inf)) > STRAYED:
            offsets[sender] = trail.offset - shift
    return shift


def _bridge(pose: Pose, trails: Trails, otherwise: float) -> float:
    """The curvature of an arc that comes out parallel to the nearest trail ahead."""
    nearest, curvature = LONGEST_BRIDGE, otherwise
    for crumb in trails.samples():
        local = pose.inward(crumb.position)
        if local.real > SPACING and abs(local) < nearest:
            turn = phase((crumb.direction / pose.direction) ** 2) / 2  # either way along it
            # An arc's chord points halfway between its two ends' directions.
            if abs(turn) < SHARPEST_BRIDGE and abs((local * turned(-turn / 2)).imag) < NEXT_LANE:
                nearest, curvature = abs(local), turn / abs(local)
    return curvature
