"""Chooses the lead among obstacles. What cannot be judged is never taken for a clear lane."""

from collections import deque
from collections.abc import Iterable
from math import inf, isfinite, pi
from typing import NamedTuple

from safe_ccc.adapters.obstacles import Obstacle
from safe_ccc.adapters.odometry import Motion
from safe_ccc.adapters.plane import length, on_arc, turned
from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.reasons import problem_of
from safe_ccc.safety.watchdog import TOP_SPEED, Unusable, speed_defect
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading

HYSTERESIS = 0.3  # m by which the lead must move further out than a newcomer must move in
MOVING = 1.0  # m/s
ONCOMING = -3.0  # m/s
ONCOMING_TIME = 2.0  # s; further off, oncoming traffic crosses our arc at every bend
STEADY_SPEED = 5.0  # m/s; below this our curvature says less and less about the road's
FARTHEST = 1e4  # m; a larger coordinate is as damaged as a NaN
LONGEST_REACH = 15.0  # m from an object's centre to its outline
BEND_ACCEL = 5.0  # m/s²; how much the lead's sideways acceleration may differ from ours
TOWN_SPEED = 10.0  # m/s; no bend is taken to be tighter than this speed allows
CRUMB_SPACING, MOST_CRUMBS = 2.0, 200  # m, and a count


class Placed(NamedTuple):
    """An obstacle relative to our path, in m, m/s and m/s²."""

    gap: float
    aside: float  # from our path to its nearest side; 0 if it lies across the path
    speed: float
    acceleration: float
    obstacle: Obstacle


class LeadSelector:
    """Turns each list of obstacles into one radar reading, and remembers the lead."""

    def __init__(self, settings: Settings) -> None:
        self._choice = settings.lead_choice
        self._front = settings.mounting.front_offset
        self._half_width = settings.mounting.vehicle_width / 2
        self._lead_braking = settings.barrier.lead_braking
        self._time, self._speed = -inf, 0.0  # of our last valid motion
        self._lead_id = 0
        self._trail: deque[complex] = deque(maxlen=MOST_CRUMBS)  # the lead's, by dead reckoning

    def select(self, motion: Motion, obstacles: Iterable[Obstacle]) -> RadarReading:
        """TARGET or CLEAR. Raises Unusable if a damaged object could be the lead."""
        # With a wrong speed of our own, the lead could pass for oncoming traffic or for fast.
        if defect := speed_defect(motion.speed, self._speed, motion.time - self._time):
            raise Unusable(problem_of("odometry", defect))
        self._time, self._speed = motion.time, motion.speed
        in_way: list[Placed] = []
        round_the_bend = None
        doubt = inf  # the smallest gap at which a damaged object may be
        for obstacle in obstacles:
            if not all(length(p) < FARTHEST for p in (obstacle.centre, *obstacle.outline)):
                doubt = min(doubt, self._possible_gap(obstacle.centre, motion))
            elif placed := self._place(obstacle, motion):
                if self._is_in_way(placed, motion):
                    in_way.append(placed)
                elif self._is_lead(obstacle) and self._is_round_the_bend(placed, motion):
                    round_the_bend = placed
        lead = min(in_way, key=lambda placed: placed.gap, default=None)
        if doubt < (lead.gap if lead else inf) or (lead and not isfinite(lead.speed)):
            raise Unusable("an object that may be in our way is not finite")
        if round_the_bend and not (lead and self._matters_more(lead, round_the_bend)):
            lead = round_the_bend
        self._remember(lead, motion)
        if lead is None:
            return RadarReading(motion.time, status=CLEAR)
        return RadarReading(
            motion.time, 0.0, TARGET, lead.obstacle.id, lead.gap, lead.speed, lead.acceleration
        )

    def _place(self, obstacle: Obstacle, motion: Motion) -> Placed | None:
        """Relative to the path that comes closest to it, among those that we may take."""
        trust = clip(motion.speed / STEADY_SPEED, 0.0, 1.0)
        curvatures = {motion.curvature * share for share in (1.0, (1 + trust) / 2, trust)}
        places = (self._on_path(obstacle, curvature) for curvature in curvatures)
        return min(filter(None, places), key=lambda p: (p.aside, p.gap), default=None)

    def _on_path(self, obstacle: Obstacle, curvature: float) -> Placed | None:
        """None unless some of it is ahead of our bumper, and within a quarter turn."""
        turn = curvature * on_arc(obstacle.centre, curvature).real
        points = [on_arc(point, curvature) for point in obstacle.outline]
        along, offsets = [p.real for p in points], [p.imag for p in points]
        if max(along) <= self._front or abs(turn) > pi / 2:
            return None
        return Placed(
            max(min(along) - self._front, 0.0),
            max(min(offsets), -max(offsets), 0.0),
            (obstacle.velocity * turned(-turn)).real,
            (obstacle.acceleration * turned(-turn)).real,
            obstacle,
        )

    def _is_in_way(self, placed: Placed, motion: Motion) -> bool:
        choice, obstacle = self._choice, placed.obstacle
        room = placed.aside - self._half_width
        if placed.speed < ONCOMING:
            return room < 0 and placed.gap < ONCOMING_TIME * (motion.speed - placed.speed)
        held = self._is_lead(obstacle)
        if held:
            room -= HYSTERESIS
        if length(obstacle.velocity) < MOVING:
            clutter = (
                placed.gap > choice.stationary_range
                or choice.overhead_height < obstacle.underside < inf
            )
            return room < 0 and (held or not clutter)
        return room < choice.side_margin

    def _is_lead(self, obstacle: Obstacle) -> bool:
        return obstacle.id == self._lead_id != 0

    def _is_round_the_bend(self, placed: Placed, motion: Motion) -> bool:
        """Whether the lead has left our arc only because it reached a bend before we did.

        So it seems while we are still driving in its tracks, and a road could bend that much.
        """
        if not isfinite(placed.speed):
            raise Unusable("the lead's velocity is not finite")
        width = self._half_width + self._choice.side_margin + HYSTERESIS
        bend = BEND_ACCEL / max(motion.speed, TOWN_SPEED) ** 2
        if placed.aside > width + bend * placed.gap * placed.gap / 2:
            return False
        for crumb in self._trail:
            point = on_arc(motion.reckoned.inward(crumb), motion.curvature)
            if point.real > self._front:
                return abs(point.imag) < width
        return False

    def _matters_more(self, in_way: Placed, round_the_bend: Placed) -> bool:
        """The old lead may be swerving instead, and must not hide what it swerves around."""
        stops = [
            placed.gap + clip(placed.speed, 0.0, TOP_SPEED) ** 2 / (2 * self._lead_braking)
            for placed in (in_way, round_the_bend)
        ]
        return in_way.gap < round_the_bend.gap or stops[0] < stops[1]

    def _possible_gap(self, centre: complex, motion: Motion) -> float:
        """The least gap of an object of unknown outline; infinite if it cannot be in our way."""
        if not length(centre) < FARTHEST:
            return -inf
        point = on_arc(centre, motion.curvature)
        if point.real < -LONGEST_REACH or abs(point.imag) > LONGEST_REACH:
            return inf
        return point.real - LONGEST_REACH - self._front

    def _remember(self, lead: Placed | None, motion: Motion) -> None:
        if lead is None or not self._is_lead(lead.obstacle):
            self._trail.clear()
        self._lead_id = lead.obstacle.id if lead else 0
        if lead:
            crumb = motion.reckoned.outward(lead.obstacle.centre)
            if not self._trail or abs(crumb - self._trail[-1]) > CRUMB_SPACING:
                self._trail.append(crumb)
            while self._trail and motion.reckoned.inward(self._trail[0]).real < 0:
                self._trail.popleft()
