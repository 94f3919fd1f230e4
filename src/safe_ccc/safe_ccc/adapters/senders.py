"""Places broadcasts relative to us and our lane, a batch at a time."""

from cmath import phase
from math import inf

from safe_ccc.adapters.broadcasts import Broadcast
from safe_ccc.adapters.lane import Lane
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.adapters.position import OwnPosition
from safe_ccc.adapters.trails import CELL, MOST_SENDERS, Trails
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.signals import V2VSender

RETRACE = 0.5  # s between two tracings of the lane
BEYOND_REACH = 50.0  # m of lane for us to drive into meanwhile


class SenderPlacer:
    """Collects broadcasts, and turns them into the senders of one V2V message."""

    def __init__(self, own: OwnMotion, settings: Settings) -> None:
        self.position = OwnPosition(own, settings)
        self.trails = Trails()
        self._own = own
        self._front = settings.mounting.front_offset
        self._reach = settings.v2x.v2x_reach
        self._waiting: dict[int, Broadcast] = {}
        self._lane: Lane | None = None
        self._traced = -inf

    def hear(self, broadcast: Broadcast) -> None:
        """Keeps the newest of each sender for the next batch."""
        before = self._waiting.get(broadcast.id)
        if before.time < broadcast.time if before else len(self._waiting) < MOST_SENDERS:
            self._waiting[broadcast.id] = broadcast

    def batch(self, now: float) -> list[V2VSender]:
        """Those heard since the last batch. Raises Unusable, and drops them, if we are lost."""
        waiting, self._waiting = self._waiting, {}
        pose, motion, plane = self.position.at(now), self._own.at(now), self.position.plane
        heard, points = [], [pose.position]
        for broadcast in waiting.values():
            point = plane.point(broadcast.latitude, broadcast.longitude)
            if abs(point - pose.position) <= self._reach and (
                direction := self.trails.follow(broadcast, point)
            ):
                heard.append((broadcast, direction))
                points.append(point)
        if self._lane is None or abs(now - self._traced) >= RETRACE:
            self.trails.forget(now, pose.position, self._reach + 2 * CELL)
            self._lane = Lane(pose, motion.curvature, self.trails, self._reach + BEYOND_REACH)
            self._traced = now
        (our_along, our_offset, _), *places = self._lane.locate(points)
        bumper = our_along + self._front
        senders = []
        for (broadcast, direction), (along, offset, course) in zip(heard, places, strict=True):
            if along <= self._lane.length:
                latency = max(now - broadcast.time, 0.0)
                senders.append(
                    V2VSender(
                        broadcast.id,
                        latency,
                        along - broadcast.to_rear - (bumper - motion.speed * latency),
                        offset - our_offset,
                        phase(direction / course),
                        broadcast.speed,
                        broadcast.acceleration,
                    )
                )
        return senders
