"""A time that runs on evenly when the system clock is stepped, as by NTP or a GNSS receiver."""

from collections.abc import Callable
from math import inf
from time import monotonic_ns, time_ns

SMALLEST_STEP = 100_000  # ns


class SteadyTime:
    """The system time in s, less every step that it has made since the start.

    Both clocks are slewed alike, so their difference changes only when the system clock steps.
    `max_age` in s is the age up to which a stamp is of any use.
    """

    def __init__(
        self,
        max_age: float,
        system: Callable[[], int] = time_ns,
        steady: Callable[[], int] = monotonic_ns,
    ) -> None:
        self._max_age, self._system, self._steady = max_age, system, steady
        self._offset = self._first_offset = system() - steady()
        self._stepped = 0.0
        self._stepped_back_at, self._stepped_before = -inf, 0.0

    def now(self) -> float:
        """The present."""
        before, system, after = self._steady(), self._system(), self._steady()
        now = (after + self._first_offset) / 1e9
        # The process may be held up between the readings, so they only bound the difference.
        offset = min(max(self._offset, system - after), system - before)
        if abs(offset - self._offset) > SMALLEST_STEP:
            if offset < self._offset:
                self._stepped_back_at, self._stepped_before = now, self._stepped
            self._offset, self._stepped = offset, (offset - self._first_offset) / 1e9
        return now

    def from_stamp(self, stamp: float) -> float:
        """The time that a stamp of the system clock stands for.

        A message may have been under way during a step. Where its stamp makes sense on either
        side of the step, it gets the older meaning.
        """
        now, as_before = self.now(), stamp - self._stepped_before
        if now - self._max_age <= as_before <= self._stepped_back_at:
            return min(as_before, stamp - self._stepped)
        return stamp - self._stepped

    def to_stamp(self, time: float) -> float:
        """What the system clock, as it was last seen, calls this time."""
        return time + self._stepped
