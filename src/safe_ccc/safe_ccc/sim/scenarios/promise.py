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
FRESH = 0.35  # s; from older readings, no level is expected


class Promise:
    """Holds the filter to the level that it says it keeps, and checks that it says enough.

    Times are true ones in s.
    """

    def __init__(self, settings: Settings, period: float) -> None:
        self.applies = False  # the filter has the vehicle, and began safely
        self.noticed = True  # it has had a reading that shows the present lead to be new
        self._settings, self._model = settings, filter_model(settings, period)
        self._lead_braking = settings.barrier.lead_braking  # the hardest that this lead will
        self._held: Barrier | None = None
        self._coming: deque[tuple[float, Barrier]] = deque()  # once a command has acted
        self._level = inf  # reached since the last cut-in; infinite where no level describes it
        self._claim: Barrier | None = None

    @property
    def is_recovering(self) -> bool:
        """Whether the filter has yet to claim all again after a cut-in."""
        return self._level < FULL

    def begin(self) -> None:
        """A safe start."""
        self.applies = True
        if self.noticed:
            self._held = self._settings.barrier

    def lapse(self) -> None:
        """Someone else has had a hand in the gap. The filter's next word counts again."""
        self._coming.clear()
        self._held, self._claim, self._level = None, None, inf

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
        self._held = self._held and lowered(self._held)
        self._coming = deque((time, lowered(old)) for time, old in self._coming)

    def on_claim(self, time: float, kept: Barrier) -> None:
        """The filter has sent a command, and says that it keeps this barrier."""
        if kept != self._claim and kept.lead_braking >= self._lead_braking:
            self._coming.append((time + self._settings.vehicle.delay, kept))
        self._claim = kept

    def claims_enough(self, age: float, speed: float, gap: float, lead_speed: float) -> bool:
        """Whether the last claim has all that this true state shows, on readings `age` s old."""
        barrier, kept = self._settings.barrier, self._claim
        in_sight = gap + speed * age + 4 * barrier.gap_error < self._settings.reach.radar_range
        while kept and in_sight and age <= FRESH and self.is_recovering:
            tau, lead_braking, margin = level_of(self._level + NOTCH, barrier)
            if kept.tau < tau or kept.lead_braking < lead_braking or kept.margin < margin:
                level = barrier._replace(tau=tau, lead_braking=lead_braking, margin=margin)
                return not self._is_evident(level, age, speed, gap, lead_speed)
            self._level += NOTCH
        return True

    def h(self, time: float, speed: float, gap: float, lead_speed: float) -> float:
        """That of the barrier which is owed, in m; infinite if none is."""
        while self._coming and self._coming[0][0] <= time:
            self._held = self._coming.popleft()[1]
        if self._held is None:
            return inf
        return barrier_value(gap, speed, lead_speed, self._settings.vehicle.max_braking, self._held)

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
