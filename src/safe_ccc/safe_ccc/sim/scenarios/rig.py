"""The filter and the output adapter, wired as their nodes are, with a referee watching."""

from collections.abc import Callable
from math import asin, cos, isfinite, nan, sin
from operator import attrgetter
from types import SimpleNamespace as Fields
from typing import NamedTuple

from safe_ccc.adapters.commanding import WATCH_PERIOD, CommandAdapter
from safe_ccc.adapters.drive_commands import CommandFormat
from safe_ccc.model.motion import GRAVITY
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.engagement import Engagement
from safe_ccc.safety.filter import Decision
from safe_ccc.safety.gate import Setpoint
from safe_ccc.sim.scenarios.rules import Referee
from safe_ccc_common.signals import RadarReading

EPOCH = 1000.0  # s on the vehicle's clock at the start, which leaves room to step back


class Upstream(NamedTuple):
    """Another stack's drive command, in rad, m/s and m/s²."""

    steering: float
    speed: float
    accel: float


UPSTREAM = CommandFormat(
    attrgetter("steering"),
    lambda upstream, gate, now: upstream.accel,
    lambda upstream, setpoint, stamp: Upstream(upstream.steering, *setpoint[:2]),
    attrgetter("speed"),
    open_loop=True,
)


def _ignore(complaint: str) -> None:
    """The referee reads the reason from the setpoint."""


class Rig:
    """Set `time` to the true time in s, then deliver a message or call a service.

    `actuate` gets each acceleration in m/s² that reaches the vehicle. With `gated`, that is through
    the output adapter, whose odometry reports the sine of the pitch as `slope`.
    """

    def __init__(
        self,
        settings: Settings,
        actuate: Callable[[float], None],
        driver: bool = True,
        gated: bool = True,
        slope: float = 0.0,
    ) -> None:
        self.time, self.offset = 0.0, EPOCH
        self.period = settings.timing.step + settings.filter.period_slack
        self.guard = Engagement(settings, EPOCH, self.period, driver)
        self.adapter = CommandAdapter(UPSTREAM, settings, self._send, _ignore) if gated else None
        self.referee = Referee(settings)
        self.alive = True  # the filter's process
        self.status_first = False  # filter_status overtakes accel_safe
        self.decision: Decision | None = None
        self._actuate, self._gravity = actuate, GRAVITY * slope
        self._speed = self._sent = nan
        half = asin(slope) / 2
        self._pose = Fields(pose=Fields(orientation=Fields(x=0, y=-sin(half), z=0, w=cos(half))))

    @property
    def now(self) -> float:
        """The time on the vehicle's clock."""
        return self.time + self.offset

    def odom(self, stamp: float, speed: float, measured: float | None, yaw_rate: float = 0) -> None:
        """Odometry that was truly `measured` then, or is damaged if that is None."""
        if self.alive:
            self.referee.on_input("odometry", measured)
            self.guard.on_odom(self.now, stamp, speed)
        if self.adapter:
            self._speed = nan if measured is None else speed
            twist = Fields(twist=Fields(linear=Fields(x=speed), angular=Fields(z=yaw_rate)))
            self.adapter.speedometer.take(stamp, Fields(pose=self._pose, twist=twist))

    def radar(self, reading: RadarReading, measured: float | None) -> None:
        """A reading that was truly `measured` then, or is damaged if that is None."""
        if self.alive:
            self.referee.on_input("radar", measured)
            self.guard.on_radar(self.now, reading)

    def request(self, accel: float) -> None:
        """accel_desired in m/s², which the filter answers at once."""
        if self.alive:
            self.referee.on_request(self.time, accel)
            self.guard.on_desired(self.now, self.now, accel)
        self.decide()

    def ceiling(self, accel: float) -> None:
        """accel_ceiling in m/s²."""
        if self.alive:
            self.referee.on_ceiling(self.time, accel)
            self.guard.on_ceiling(self.now, self.now, accel)

    def accelerator(self, pressed: bool) -> None:
        """accelerator_pressed, to which the filter reacts at once."""
        if self.adapter:
            self.adapter.on_accelerator(self.now, pressed)
        if self.alive or not pressed:  # a press may go unheeded until the gate misses the filter
            self.referee.on_accelerator(self.time, pressed)
        if self.alive:
            before = self.guard.engaged, self.guard.paused
            self.guard.on_accelerator(self.now, pressed)
            if before != (self.guard.engaged, self.guard.paused):
                self.decide()

    def decide(self) -> None:
        """The filter publishes its status, and its command if it has one."""
        if not self.alive:
            return
        now, adapter = self.now, self.adapter
        self.decision = decision = self.guard.decide(now)
        if decision:
            self.referee.on_decision(self.time, decision)
        elif self.guard.paused:
            self.referee.on_pause(self.time)
        if adapter:
            status = (
                now,
                now,
                bool(decision),
                decision.accel if decision else nan,
                self.guard.paused,
            )
            if self.status_first:
                adapter.on_status(*status)
            if decision:
                adapter.on_accel(now, now, decision.accel)
            if not self.status_first:
                adapter.on_status(*status)
        elif decision:
            self.referee.on_control(self.time)
            self._actuate(decision.accel)

    def upstream(self, command: Upstream) -> None:
        """The other stack's command, which only the output adapter reads."""
        if self.adapter:
            if isfinite(command.steering):
                self.referee.reversing = command.speed < 0
            self.adapter.on_upstream(self.now, command)

    def override(self, overriding: bool, reaches_filter: bool = True) -> None:
        """driver_override, which is best-effort."""
        self.referee.drivers_turn |= overriding
        if overriding and self.adapter:
            self.adapter.on_override(self.now)
        if self.alive and reaches_filter:
            was_engaged = self.guard.engaged
            self.guard.on_override(self.now, overriding)
            if was_engaged and overriding:
                self.decide()

    def engage(self) -> bool:
        """Whether the filter takes over because of this call."""
        if not self.alive or self.guard.engaged or self.guard.engage(self.now):
            return False
        self.referee.drivers_turn = False
        return True

    def step_clock(self, by: float) -> None:
        """Sets the clock by this many s, just after a decision if the step would not show else."""
        if abs(by) <= self.period:
            self.decide()
        self.watch()
        self.offset += by
        self.referee.on_clock_step(self.time)
        self.decide()
        self.watch()

    def watch(self) -> None:
        """The output adapter's timer."""
        if self.adapter:
            self.adapter.watch(self.now)
            if self.adapter.gate.engaged:
                self.referee.on_watch(self.time, self._sent - self._gravity, WATCH_PERIOD)

    def _send(self, upstream: Upstream, setpoint: Setpoint | None) -> None:
        if setpoint:
            self.referee.on_control(self.time)
            self.referee.on_setpoint(setpoint, self._speed, self._gravity)
            self._sent = setpoint.accel
        self._actuate(setpoint.accel if setpoint else upstream.accel)
