"""Keeps the speed limits on the road ahead, and picks the two that matter now."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, isnan

from safe_ccc.control.requests import even_braking
from safe_ccc_common.signals import SpeedLimit

FRESH = 1.5  # s for which a list may lift a limit
EARLY = 2.0  # s before its place at which a lower limit is all but reached
LINE_GAP = 1.0  # m before a stop line at which we stand; within twice that we do not close up


@dataclass(slots=True)
class RoadAhead:
    """What the limits ask of this step, in m and m/s."""

    limit: float = inf  # in force here
    next_limit: float = inf  # the one ahead that needs the hardest braking
    distance: float = inf  # within which to reach it


class SpeedLimits:
    """The newest list, carried along by our own odometry. Times are in s."""

    def __init__(self, clock_tolerance: float) -> None:
        self.road = RoadAhead()
        self._tolerance = clock_tolerance
        self._limits: list[SpeedLimit] = []  # nearest first, from where _travelled began
        self._travelled = 0.0
        self._stamp = -inf  # of the last sound list
        self._unreadable = False

    def take(self, now: float, stamp: float, speed: float, limits: Iterable[SpeedLimit]) -> None:
        """Takes a whole list, measured at `stamp`. One that is old or unsound only adds limits."""
        given, age = list(limits), now - stamp
        if not (given or self._limits or self._unreadable):
            return
        timely = -self._tolerance <= age <= FRESH and stamp >= self._stamp
        origin = self._travelled - (speed * min(age, FRESH) if age > 0.0 else 0.0)
        sound = [SpeedLimit(origin + d, v) for d, v in given if not isnan(d) and v >= 0.0]
        self._unreadable = len(sound) < len(given)
        if timely and not self._unreadable:
            self._limits, self._stamp = sorted(sound, key=_lowest_last), stamp
        else:
            self._limits, self._stamp = _undominated([*self._limits, *sound]), -inf

    def distrust(self) -> None:
        """After a step of the clock, the list's age is unknown."""
        self._stamp = -inf

    def advance(self, now: float, elapsed: float, speed: float) -> RoadAhead:
        """Moves on at our speed in m/s, and tells what the limits ask for."""
        road = self.road
        self._travelled += speed * elapsed
        road.next_limit = road.distance = passed = near = inf
        is_stale, hardest = now - self._stamp > FRESH, -inf
        for place, limit in self._limits:
            distance = place - self._travelled
            if distance <= 0.0:
                passed = min(passed, limit) if is_stale else limit
            elif distance <= (EARLY * limit if limit > 0.0 else 2.0 * LINE_GAP):
                near = min(near, limit)
            distance -= EARLY * limit if limit > 0.0 else LINE_GAP
            if distance > 0.0 or (limit == 0.0 and place > self._travelled):
                braking = even_braking(speed, limit, distance)
                if braking > hardest:
                    hardest, road.next_limit, road.distance = braking, limit, distance
        if passed == 0.0:  # a stop line that is overrun still asks for a stop at once
            road.next_limit = road.distance = 0.0
        # A limit that cannot be read may be any, so the speed may at least not rise.
        road.limit = min(passed, near, speed if self._unreadable else inf)
        return road


def _lowest_last(limit: SpeedLimit) -> tuple[float, float]:
    return limit.distance, -limit.speed


def _undominated(limits: list[SpeedLimit]) -> list[SpeedLimit]:
    """Where no limit is ever lifted, only one that is lower than all before it has a say."""
    kept: list[SpeedLimit] = []
    for limit in sorted(limits):
        if not kept or limit.speed < kept[-1].speed:
            kept.append(limit)
    return kept
