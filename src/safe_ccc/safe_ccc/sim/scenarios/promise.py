"""What the filter owes at each moment of a run, by docs/safety.md, judged on the truth."""

from collections import deque
from math import inf

from safe_ccc.model.motion import GRAVITY, travel
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.condition import RESERVE, filter_model, settling_time, sure_braking
from safe_ccc.safety.recovery import FULL, level_of
from safe_ccc.sim.scenarios.script import LEAD_ACCEL

NOTCH = 1 / 8  # between the levels that are tried
FRESH = 0.35  # s; older readings earn no level
CLAIMED, EARNED = "by the filter's own word", "by the true state"


class Promise:
    """The barriers whose h must not be negative. Times are true ones in s.

    The filter is held to the level that it says it keeps, and to one worked out without it.
    """

    def __init__(self, settings: Settings, period: float) -> None:
        self.applies = False  # the filter has the vehicle, and began safely
        self.noticed = True  # it has had a reading that shows the present lead to be new
        self._settings, self._model = settings, filter_model(settings, period)
        self._lead_braking = settings.barrier.lead_braking  # the hardest that this lead will
        self._held: dict[str, Barrier] = {}
        self._coming: deque[tuple[float, str, Barrier]] = deque()
        self._level = inf  # earned since the last cut-in; infinite where none is to be earned
        self._claim: Barrier | None = None

    def begin(self) -> None:
        """A safe start."""
        self.applies = True
        if self.noticed:
            self._held[CLAIMED] = self._settings.barrier

    def lapse(self) -> None:
        """Someone else has had a hand in the gap. The filter's next word counts again."""
        self._held.clear()
        self._coming.clear()
        self._claim, self._level = None, inf

    def end(self) -> None:
        """Nothing is owed until the next safe start."""
        self.lapse()
        self.applies = False

    def cut_in(self, lead_braking: float) -> None:
        """There is a new lead, which will brake at up to this many m/s²."""
        self.lapse()
        self.noticed, self._lead_braking, self._level = False, lead_braking, 0.0

    def configure(self, settings: Settings) -> None:
        """A parameter that is lowered takes its share at once. One that is raised takes nothing."""
        new = settings.barrier

        def lowered(old: Barrier) -> Barrier:
            return old._replace(tau=min(old.tau, new.tau), margin=min(old.margin, new.margin))

        self._settings, self._level = settings, inf
        self._held = {kind: lowered(old) for kind, old in self._held.items()}
        self._coming = deque((time, kind, lowered(old)) for time, kind, old in self._coming)

    def on_claim(self, time: float, kept: Barrier) -> None:
        """The filter has sent a command, and says that it keeps this barrier."""
        if kept != self._claim:
            self._claim = kept
            self._owe(time, CLAIMED, kept)

    @property
    def is_earning(self) -> bool:
        """Whether on_state() can still raise the level."""
        return self._level < FULL

    def on_state(
        self, time: float, age: float, speed: float, gap: float, lead_speed: float
    ) -> None:
        """The filter has sent a command in this true state, on readings up to `age` s old."""
        while age <= FRESH and self.is_earning:
            tau, lead_braking, margin = level_of(self._level + NOTCH, self._settings.barrier)
            level = self._settings.barrier._replace(
                tau=tau, lead_braking=lead_braking, margin=margin
            )
            if not self._is_evident(level, age, speed, gap, lead_speed):
                break
            self._level += NOTCH
            self._owe(time, EARNED, level)

    def h(self, time: float, speed: float, gap: float, lead_speed: float) -> float:
        """The least of all that is owed, in m; infinite if nothing is."""
        while self._coming and self._coming[0][0] <= time:
            _, kind, barrier = self._coming.popleft()
            self._held[kind] = barrier
        braking, least = self._settings.vehicle.max_braking, inf
        for barrier in self._held.values():
            least = min(least, barrier_value(gap, speed, lead_speed, braking, barrier))
        return least

    def _owe(self, time: float, kind: str, barrier: Barrier) -> None:
        if barrier.lead_braking >= self._lead_braking:
            self._coming.append((time + self._settings.vehicle.delay, kind, barrier))

    def _is_evident(
        self, level: Barrier, age: float, speed: float, gap: float, lead_speed: float
    ) -> bool:
        """Whether the level would outlast a period of full throttle, whatever the readings said."""
        model, vehicle = self._model, self._settings.vehicle
        throttle = vehicle.max_accel + level.accel_error + 1.0  # a driver's may still linger
        speed += 4 * level.speed_error + (vehicle.max_braking + throttle + 0.2 * GRAVITY) * age
        unknown = 4 * level.lead_speed_error + (LEAD_ACCEL + level.lead_braking) * age
        gap -= 4 * level.gap_error + RESERVE + (unknown + 4 * level.speed_error) * age
        gap -= 2 * GRAVITY * age**2
        lead_speed = max(lead_speed - unknown, 0.0)
        for time in (0.0, vehicle.delay + settling_time(throttle, model) + model.period):
            distance, own = travel(speed, throttle, time)
            ahead, other = travel(lead_speed, -level.lead_braking, time)
            if barrier_value(gap + ahead - distance, own, other, sure_braking(model), level) < 0:
                return False
        return True
