"""One control step: the controller, then the safety filter."""

from collections.abc import Iterable
from math import inf, isfinite, nan
from typing import TYPE_CHECKING, Any, NamedTuple
from warnings import warn

from safe_ccc.control.controller import Controller
from safe_ccc.control.fusion import Member
from safe_ccc.control.status import EXTERNAL, SOURCES, ControllerStatus
from safe_ccc.parameters.gains import idle_notes
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.settings import DECLARED, Settings
from safe_ccc.safety.engagement import Engagement, State
from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import CLEAR, ORIGIN, TARGET, RadarReading, SpeedLimit, V2VSender

if TYPE_CHECKING:
    from safe_ccc.tuning.retuner import RetuneEvent

PUNCTUAL = 1e-5  # s by which rounding may lengthen a step


class Lead(NamedTuple):
    """The radar's target. A gap or speed that is not finite is a lost reading."""

    gap: float  # m, from our front bumper to its rear
    speed: float  # m/s over the ground
    id: int = 0
    age: float = 0.0  # s since it was measured
    acceleration: float = nan  # m/s²; only the paper's filter reads it


class Sender(NamedTuple):
    """One V2V message, placed relative to us and our lane."""

    id: int
    distance: float  # m along the road, from our front bumper to its rear
    speed: float  # m/s
    acceleration: float = nan  # m/s²
    lateral_offset: float = 0.0  # m, left of the centre of our lane
    heading: float = 0.0  # rad from our lane's direction
    age: float = 0.0  # s since it was measured


class _CommandFields(NamedTuple):
    accel: float  # m/s² for the vehicle; NaN while not commanding
    desired: float  # m/s² that the controller asked for; NaN if that was unusable
    reason: str  # why accel is below desired, or why there is none; else empty
    commanding: bool
    state: State


class Command(_CommandFields):
    """The outcome of one step: a tuple of five, with two attributes more."""

    source: str = ""  # what decided the request
    alert: str = ""  # empty, "take over" or "collision"

    def _replace(self, /, **changes: Any) -> "Command":
        """A copy with other fields or attributes. A named tuple's own would lose the attributes."""
        source, alert = changes.pop("source", self.source), changes.pop("alert", self.alert)
        command = super()._replace(**changes)
        command.source, command.alert = source, alert
        return command

    __replace__ = _replace  # for copy.replace()


class Cruise:
    """The whole cruise control in one object: call step() once a control period.

    It takes those keywords of run() that choose parameters. With a `driver` it starts disengaged
    and keeps a fault until it is cleared, as on a vehicle.

    >>> cruise = Cruise(set={"v_max": 28})
    >>> cruise.step(0.0, 25.0, Lead(gap=20.0, speed=15.0)).accel
    -6.0
    """

    def __init__(self, *, driver: bool = False, **options: Any) -> None:
        chosen = ParameterOptions(**options)
        self._start(chosen.settings(), driver)
        for note in chosen.notes():
            warn(note, stacklevel=2)

    @classmethod
    def from_settings(cls, settings: Settings, driver: bool = False) -> "Cruise":
        """A cruise control with parameters that are already chosen."""
        cruise = cls.__new__(cls)
        cruise._start(settings, driver)
        return cruise

    def _start(self, settings: Settings, driver: bool) -> None:
        self._settings = settings
        # As the nodes do: a simulation's steps are punctual, and a vehicle's are not.
        self._longest = settings.timing.step + settings.filter.period_slack
        self._period = self._longest if driver else settings.timing.step
        self._controller = Controller(settings, ORIGIN, self._period)
        self._guard = Engagement(settings, ORIGIN, self._period, driver)
        self._now = ORIGIN
        self._first_time: float | None = None
        self._last_time, self._advanced = -inf, True
        self._frozen = self._pressed = False
        self._retuner = None
        if settings.retuning.retune:
            from safe_ccc.tuning.retuner import Retuner

            self._retuner = Retuner(settings, background=driver)

    @property
    def settings(self) -> Settings:
        """The parameters in force, the retuned gains among them."""
        return self._settings

    @property
    def chain(self) -> list[Member]:
        """The vehicles that the last step followed, nearest first."""
        return self._controller.chain

    @property
    def status(self) -> ControllerStatus:
        """Our controller's last request, and the estimates behind it."""
        return self._controller.status()

    @property
    def retunes(self) -> "list[RetuneEvent]":
        """Every search for new gains so far."""
        return self._retuner.events if self._retuner else []

    def step(
        self,
        time: float,
        speed: float,
        lead: Lead | None,
        senders: Iterable[Sender] = (),
        desired: float | None = None,
        limits: Iterable[SpeedLimit] | None = (),
        ceiling: float | None = None,
    ) -> Command:
        """The safe command at `time`, in s from any origin, and at our `speed` in m/s.

        A `lead` of None is a clear lane. With `desired` in m/s², the filter guards that request
        in place of our controller's. `limits` is the whole list for the road ahead, or None if
        there is no news of it. `ceiling` is a planner's request, above which ours never is.
        """
        now = self._clock(time)
        radar = RadarReading(now, status=CLEAR)
        if lead is not None:
            gap, lead_speed = float(lead.gap), float(lead.speed)
            radar = RadarReading(now, lead.age, TARGET, lead.id, gap, lead_speed, lead.acceleration)
        heard = [
            V2VSender(s.id, s.age, s.distance, s.lateral_offset, s.heading, s.speed, s.acceleration)
            for s in senders
        ]
        ceiling = None if ceiling is None else float(ceiling)
        return self.step_signals(now, float(speed), radar, heard, desired, limits, ceiling)

    def step_signals(
        self,
        now: float,
        speed: float,
        radar: RadarReading,
        senders: Iterable[V2VSender],
        desired: float | None = None,
        limits: Iterable[SpeedLimit] | None = (),
        ceiling: float | None = None,
    ) -> Command:
        """step() for the signals of the nodes' topics, on a clock that starts at ORIGIN."""
        self._now, retuner = now, self._retuner
        if retuner and (gains := retuner.due_gains(self._settings)):
            self._reconfigure(self._settings._replace(gains=gains))
        if limits is not None:
            self._controller.on_limits(now, now, limits)
        self._controller.on_ceiling(now, now, ceiling)
        ours = self._controller.step(now, speed, radar, senders)
        if retuner:
            retuner.observe([member.speed for member in self.chain], self._settings)
        guard = self._guard
        guard.filter.on_ceiling(now, now, ceiling)
        if self._pressed:
            guard.on_accelerator(now, True)
        decision = guard.step(now, speed, radar, self._request(now, ours, desired))
        accel, reason = decision[:2] if decision else (nan, guard.idle_reason)
        self._controller.on_sent(now, accel)
        command = Command(
            accel, guard.filter.valid_desired(now), reason, bool(decision), guard.state
        )
        command.alert = guard.alarm.alert
        command.source = self._controller.source if desired is None else SOURCES[EXTERNAL]
        return command

    def configure(self, **parameters: object) -> None:
        """Changes live parameters, all or none. Raises InputError for any that is unusable."""
        settings = self._settings.updated(parameters)
        for name in parameters:
            if not DECLARED[name].spec.live:
                raise InputError(f"{name} cannot change while driving; give it to Cruise(set=…)")
        self._reconfigure(settings)
        for note in idle_notes(parameters, settings.gains, settings.policy):
            warn(note, stacklevel=2)

    def engage(self) -> str:
        """Takes over from the driver, on the last step's inputs. Returns why not, or ""."""
        return self._guard.engage(self._now)

    def disengage(self) -> None:
        """Hands the vehicle to the driver. A fault stays until it is cleared."""
        self._guard.disengage()

    def override(self, overriding: bool = True) -> None:
        """Tells whether the driver is braking or otherwise taking over, which disengages."""
        self._guard.on_override(self._now, overriding)

    def accelerator(self, pressed: bool = True) -> None:
        """Tells whether the driver is on the accelerator. Meanwhile nothing is commanded."""
        self._pressed = bool(pressed)
        self._guard.on_accelerator(self._now, self._pressed)

    def clear_fault(self) -> str:
        """Goes from a fault to disengaged once the inputs are good. Returns why not, or ""."""
        return self._guard.clear_fault(self._now)

    def _clock(self, time: float) -> float:
        """The caller's time on our own clock, which goes on by periods if theirs stands still."""
        if not isfinite(time):
            raise InputError(f"time must be finite, not {time}")
        if self._first_time is None:
            self._first_time = time
        elapsed, self._last_time = time - self._last_time, time
        # One step back is a new clock, as when a simulator restarts.
        frozen = elapsed == 0 or (elapsed < 0 and not self._advanced)
        self._advanced = elapsed > 0
        if frozen:
            self._first_time += elapsed - self._period
        now = float(time - self._first_time) + ORIGIN
        if self._period + PUNCTUAL < elapsed < inf and self._period < self._longest:
            self._period = self._longest
            self._guard.filter.allow_period(self._period)
        if frozen or self._frozen:
            self._frozen = frozen
            self._guard.filter.on_frozen_clock(now, frozen)
        return now

    def _request(self, now: float, ours: float, desired: float | None) -> float | None:
        """What reaches the filter; None for nothing. Fault injection overrides this."""
        return ours if desired is None else float(desired)

    def _reconfigure(self, settings: Settings) -> None:
        self._settings = settings
        self._controller.configure(settings)
        self._guard.configure(settings)
