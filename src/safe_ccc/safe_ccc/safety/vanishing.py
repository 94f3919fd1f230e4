"""Remembers a stopped lead that vanishes close by: a radar often loses what is near and at rest."""

from collections import deque
from math import inf

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.identity import is_another_object
from safe_ccc_common.signals import TARGET, RadarReading

CLOSE = 15.0  # m
STOPPED, CREEPING = 1.0, 3.0  # m/s, of the lead and of ourselves
REAL = 0.45  # s for which something must block the lane, or it was a ghost
PATIENCE = 10.0  # s for which it is remembered where there is no driver to ask


class VanishedLead:
    """While `missing`, the lead is taken to be where it was. Times are in s."""

    def __init__(self, settings: Settings, driver: bool) -> None:
        self.missing = False
        self._barrier = settings.barrier
        self._patience = inf if driver else PATIENCE
        # Recent readings: their time, place and speed. Each is farther than all that follow it.
        self._seen: deque[tuple[float, float, float]] = deque()
        self._id = 0
        self._time = self._clock = self._place = self._unseen = 0.0

    def lane(self, time: float, speed: float, reading: RadarReading) -> tuple[float, float]:
        """The gap in m and lead's speed in m/s to go by, for a reading at our speed in m/s."""
        gap, lead_speed = reading.gap if reading.status == TARGET else inf, reading.lead_speed
        elapsed, self._time = time - self._time if time > self._time else 0.0, time
        seen = self._seen
        if speed >= CREEPING and not self.missing:
            seen.clear()
            return gap, lead_speed
        self._unseen += elapsed
        # The odometry's error must not add up at a standstill.
        self._place += max(speed - self._barrier.speed_error, 0.0) * elapsed
        if seen and seen[0][1] - self._place < CLOSE and seen[0][2] < STOPPED:
            last_gap = seen[0][1] - self._place
            beyond = gap - last_gap
            if reading.target_id == self._id != 0 and lead_speed > STOPPED:
                beyond -= lead_speed * self._unseen  # it has driven off meanwhile
            gone = is_another_object(max(beyond, 0.0), 0.0, 0.0, self._barrier)
            self.missing = gone and self._unseen < self._patience
            if self.missing:
                return last_gap, 0.0
        self._clock += elapsed  # which stands still while the lead is missing
        self._note(self._place + gap, lead_speed)
        self.missing, self._id, self._unseen = False, reading.target_id, 0.0
        return gap, lead_speed

    def forget(self) -> None:
        """The driver vouches for the lane."""
        self.missing = False
        self._seen.clear()

    def _note(self, place: float, speed: float) -> None:
        """Leaves the farthest recent reading first: anything nearer may have been a ghost."""
        seen = self._seen
        while seen and seen[-1][1] <= place:
            seen.pop()
        seen.append((self._clock, place, speed))
        while seen[0][0] < self._clock - REAL:
            seen.popleft()
