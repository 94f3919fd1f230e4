"""Makes one ordered chain of vehicles out of the radar's target and the V2V senders."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import cos, inf, isfinite
from typing import NamedTuple

from safe_ccc.model.motion import clip, lag_share
from safe_ccc.parameters.control import FusionParams
from safe_ccc.safety.watchdog import TOP_SPEED
from safe_ccc_common.signals import V2VSender

MOST_TRACKS = 2000
HARDEST_ACCEL = 12.0  # m/s²; a sender whose speed changes faster, beyond noise, is not believed
SPEED_NOISE = 2.0  # m/s
SAME_DIRECTION = cos(0.8)
SAME_PLACE = 4.0  # m; two vehicles in one lane are further apart than this
MATCH_DISTANCE = 6.0  # m between the radar's target and its own sender, at standstill
MATCH_TIME = 0.25  # s of travel that may be added to that
MATCH_SPEED = 3.0  # m/s
PREDICTED = 1.0  # s for which a sender's acceleration is extrapolated; a CAM may take as long
ACCEL_SMOOTHING = 0.4  # s
OFFSET_SMOOTHING = 1.0  # s
FARTHEST = 5  # senders beyond the lead; what one further on does takes too long to reach us
HYSTERESIS = 1.3  # a vehicle leaves the lane or chain at this multiple of where it joins


class Member(NamedTuple):
    """A vehicle of the chain: its distance in m, and its speed in m/s."""

    distance: float
    speed: float
    id: int


@dataclass(slots=True)
class Track:
    """A sender's newest message, with its time in s."""

    message: V2VSender
    time: float
    offset: float  # smoothed
    accel: float = 0.0  # smoothed
    in_lane: bool = False


class Fusion:
    """Keeps track of the senders. Times are in s."""

    def __init__(self, params: FusionParams, clock_tolerance: float) -> None:
        self._params = params
        self._tolerance = clock_tolerance
        self._tracks: dict[int, Track] = {}
        self._members: set[int] = set()
        self.places: Sequence[int] = ()  # of the chain's senders among those heard; the lead is 1

    @property
    def senders(self) -> int:
        """How many senders are heard, in any lane."""
        return len(self._tracks)

    def hear(self, now: float, stamp: float, messages: Iterable[V2VSender]) -> None:
        """Takes messages, whose latencies count back from `stamp`."""
        for message in messages:
            time = stamp - message.latency
            if (
                -self._tolerance <= now - time <= self._params.v2v_timeout
                and 0 <= message.speed <= TOP_SPEED
                and isfinite(message.distance + message.lateral_offset + message.heading)
            ):
                self._update(time, message)

    def age_out(self, now: float) -> None:
        """Drops the senders that have fallen silent."""
        oldest = now - self._params.v2v_timeout - 1e-9
        for silent in [key for key, track in self._tracks.items() if track.time < oldest]:
            del self._tracks[silent]

    def chain(
        self, now: float, speed: float, lead: Member, count: int, reach: float = inf
    ) -> list[Member]:
        """The radar's target and up to count − 1 senders beyond it, nearest first.

        They are the nearest, or are spread over those within `reach` m of the lead.
        """
        line, spread = [lead], self._params.sender_choice == "spread"
        for sender in self._beyond(lead, self._in_lane(now, speed)) if count > 1 else ():
            slack = HYSTERESIS if sender.id in self._members else 1.0
            if sender.distance - line[-1].distance > self._params.chain_spacing * slack:
                break
            if len(line) >= count and not (
                spread and len(line) <= FARTHEST and sender.distance - lead.distance < reach * slack
            ):
                break
            line.append(sender)
        self._members = {member.id for member in line[1:]}
        heard = len(line) - 1
        places = min(heard, count - 1)
        self.places = [1 + heard * k // places for k in range(1, places + 1)]
        return [lead, *[line[place - 1] for place in self.places]]

    def _update(self, time: float, message: V2VSender) -> None:
        track = self._tracks.get(message.id)
        if track is None:
            if len(self._tracks) >= MOST_TRACKS:
                return
            track = self._tracks[message.id] = Track(
                message, time, message.lateral_offset, _accel_of(message)
            )
        else:
            elapsed = time - track.time
            jump = abs(message.speed - track.message.speed)
            if elapsed <= 1e-6 or jump > SPEED_NOISE + HARDEST_ACCEL * elapsed:
                return  # a duplicate, overtaken by a newer message, or implausible
            track.message, track.time = message, time
            offset, accel = message.lateral_offset, _accel_of(message)
            if offset != track.offset:
                track.offset += lag_share(elapsed, OFFSET_SMOOTHING) * (offset - track.offset)
            track.accel += lag_share(elapsed, ACCEL_SMOOTHING) * (accel - track.accel)
        width = self._params.lane_half_width * (HYSTERESIS if track.in_lane else 1)
        track.in_lane = abs(track.offset) < width and cos(message.heading) > SAME_DIRECTION

    def _in_lane(self, now: float, speed: float) -> list[Member]:
        """The senders in our lane as they are by now, nearest first and each of them once."""
        senders: list[Member] = []
        for member in sorted([_aged(t, now, speed) for t in self._tracks.values() if t.in_lane]):
            if not senders or member.distance - senders[-1].distance >= SAME_PLACE:
                senders.append(member)
                continue
            # The same vehicle under two IDs. The older would drift away and pass for another.
            older, newer = sorted((senders[-1], member), key=lambda m: self._tracks[m.id].time)
            self._tracks[older.id].in_lane = False
            senders[-1] = newer
        return senders

    def _beyond(self, lead: Member, senders: list[Member]) -> list[Member]:
        """Drops the lead's own sender, and any that the radar would see if they were real."""
        gate = MATCH_DISTANCE + MATCH_TIME * lead.speed
        own = None
        for sender in senders:
            miss = abs(sender.distance - lead.distance)
            if miss < gate and abs(sender.speed - lead.speed) < MATCH_SPEED:
                own, gate = sender, miss
        nearest = max(lead.distance, own.distance if own else 0.0) + SAME_PLACE
        return [sender for sender in senders if sender.distance >= nearest]


def padded(chain: list[Member], count: int) -> list[Member]:
    """One vehicle for each of `count` gains. The farthest stands in for those not heard."""
    return [*chain, *chain[-1:] * (count - len(chain))][:count]


def _accel_of(message: V2VSender) -> float:
    accel = message.acceleration
    return clip(accel, -HARDEST_ACCEL, HARDEST_ACCEL) if isfinite(accel) else 0.0


def _aged(track: Track, now: float, ego_speed: float) -> Member:
    message, age = track.message, now - track.time
    if age <= 0:
        return Member(message.distance, message.speed, message.id)
    speed = max(message.speed + track.accel * min(age, PREDICTED), 0.0)
    return Member(message.distance + (speed - ego_speed) * age, speed, message.id)
