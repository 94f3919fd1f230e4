"""Watches the detector behind a tracker, which goes on publishing when it has nothing to go on."""

from math import inf

from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.signals import RadarReading


class DetectorWatch:
    """Dates a tracker's readings by the newest detection, which may be `timeout` s older."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._stamps: list[float] = []  # of the latest detections

    def on_detection(self, stamp: float) -> None:
        """Notes a list of detections, even an empty one, that was measured at `stamp` s."""
        recent = (earlier for earlier in self._stamps if 0 < stamp - earlier <= self._timeout)
        self._stamps = [*recent, stamp]

    def dated(self, reading: RadarReading, speed: float) -> RadarReading:
        """The reading as it was last measured, at our speed in m/s. Raises Unusable if too old.

        Since then the tracker has only extrapolated, and the lead may have braked.
        """
        ages = (reading.stamp - stamp for stamp in self._stamps if stamp <= reading.stamp)
        age = min(ages, default=inf)
        if age > self._timeout:
            raise Unusable(problem_of("detector", Defect.STALE if self._stamps else Defect.MISSING))
        return reading._replace(latency=age, gap=reading.gap + (speed - reading.lead_speed) * age)
