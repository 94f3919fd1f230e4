"""Remembers a stopped lead that vanishes close by: a radar often loses what is near and at rest."""

from math import inf

from safe_ccc.parameters.settings import Settings
from safe_ccc_common.signals import TARGET, RadarReading

CLOSE = 15.0  # m
STOPPED, CREEPING = 1.0, 3.0  # m/s, of the lead and of ourselves
JUMP = 3.0  # m beyond the radar's error; a target that is this much farther is another one
PATIENCE = 10.0  # s for which it is remembered where there is no driver to ask


class VanishedLead:
    """While `missing`, the lead is taken to be where it was. Times are in s."""

    def __init__(self, settings: Settings, driver: bool) -> None:
        self.missing = False
        self._jump = JUMP + 2 * settings.barrier.gap_error
        self._noise = settings.barrier.speed_error  # which must not add up at a standstill
        self._patience = inf if driver else PATIENCE
        self._gap, self._id = inf, 0  # of the stopped lead, if there is one
        self._time = self._unseen = 0.0

    def lane(self, time: float, speed: float, reading: RadarReading) -> tuple[float, float]:
        """The gap in m and lead's speed in m/s to go by, for a reading at our speed in m/s."""
        gap = reading.gap if reading.status == TARGET else inf
        elapsed, self._time = max(time - self._time, 0.0), time
        self._unseen += elapsed
        self._gap -= max(speed - self._noise, 0.0) * elapsed
        reach = self._gap + self._jump
        if reading.target_id == self._id != 0 and reading.lead_speed > STOPPED:
            reach += reading.lead_speed * self._unseen  # it has driven off meanwhile
        self.missing = gap > reach and self._unseen < self._patience
        if self.missing:
            return self._gap, 0.0
        stopped = gap < CLOSE and reading.lead_speed < STOPPED and speed < CREEPING
        self._gap, self._id, self._unseen = gap if stopped else inf, reading.target_id, 0.0
        return gap, reading.lead_speed

    def forget(self) -> None:
        """The driver vouches for the lane."""
        self.missing, self._gap = False, inf
