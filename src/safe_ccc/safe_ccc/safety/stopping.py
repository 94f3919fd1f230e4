"""The stop that the filter makes on its own account, and the hold at its end. It knows no grade."""

from math import inf

from safe_ccc.model.motion import GRAVITY, clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import ROLLBACK

STEEPEST = 0.15  # the grade that is held even where accel_error says less
PULL = GRAVITY * STEEPEST  # m/s²
LEAST_SLOWING = 0.5  # m/s² that are left on a grade that is known or held
GRACE = 2.0  # s that a stop may be behind its plan before the brake is tightened
TIGHTENING = 1.0  # m/s² more for each m/s that it is behind then


def is_at_rest(speed: float) -> bool:
    """Whether odometry with this speed in m/s may mean a standstill."""
    return speed < ROLLBACK


class Stop:
    """Brakes at `stop_braking`, and harder where the speed shows that a descent takes from it."""

    def __init__(self, settings: Settings) -> None:
        error = settings.barrier.accel_error
        self.pull = max(PULL, error)  # m/s², the most that a grade may add or take
        self._braking = max(settings.filter.stop_braking, error + LEAST_SLOWING)
        self.hold = max(self._braking, self.pull + LEAST_SLOWING)  # m/s²
        self.end()

    def end(self) -> None:
        """The next stop starts afresh."""
        self._planned, self._extra = inf, 0.0

    def braking(self, elapsed: float, speed: float) -> float:
        """In m/s², `elapsed` s after the last call, at the newest valid speed in m/s."""
        planned = max(self._planned - self._braking * elapsed, 0.0)
        self._planned = min(planned, speed + self._braking * GRACE)
        # It is never eased again, or the vehicle would move whenever it has caught up.
        self._extra = clip(TIGHTENING * (speed - self._planned), self._extra, self.pull)
        return max(self._braking + self._extra, self.hold if is_at_rest(speed) else 0.0)
