"""Connected cruise control: checks the inputs, fuses them, and makes a step of the controller."""

from collections.abc import Iterable
from math import inf, isfinite, isnan, nan

from safe_ccc.control.fusion import Fusion, Member, padded
from safe_ccc.control.lead import LeadEstimate, allow_dropping_back, estimate_lead
from safe_ccc.control.preview import Preview, look_ahead, reach
from safe_ccc.control.road_ahead import SpeedLimits
from safe_ccc.control.state import ControlState, with_gains
from safe_ccc.control.status import NO_INPUT, SOURCES, ControllerStatus
from safe_ccc.control.step import control_step
from safe_ccc.parameters.gains import Gains, acting_gains, fit_to_chain, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import filter_model
from safe_ccc.safety.identity import is_another_object
from safe_ccc.safety.watchdog import SensorInputs, is_new_clock
from safe_ccc_common.signals import TARGET, RadarReading, SpeedLimit, V2VSender


class Controller:
    """Feed it inputs as they arrive, and call command() once a step. Times are in s.

    `period` is the filter's, which it keeps clear of; the default is the step.
    """

    def __init__(self, settings: Settings, now: float, period: float | None = None) -> None:
        self.settings = settings
        self._period = period or settings.timing.step
        self._limits = SpeedLimits(settings.watchdog.clock_tolerance)
        self._ceiling, self._ceiling_stamp = inf, inf
        self._restart(now)

    def _restart(self, now: float) -> None:
        self.chain: list[Member] = []
        self.fusion = Fusion(self.settings.fusion, self.settings.watchdog.clock_tolerance)
        self.inputs = SensorInputs(self.settings.watchdog, now)
        self._state, self._lead, self._preview = ControlState(), LeadEstimate(), Preview()
        self._limits.distrust()
        self._lead_id, self._lead_measured = -1, now  # our own ID, apart from the senders'
        self._now = self._commanded = now
        self.configure(self.settings)

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters, and blends them in."""
        if (settings.policy, settings.barrier) != (self.settings.policy, self.settings.barrier):
            allow_dropping_back(self._lead, self._lead.speed)
        self.settings, policy = settings, settings.policy
        self._model = filter_model(settings, self._period)
        self._gains = self._lone_gains = acting_gains(settings.gains, policy)
        if is_plain(self._gains):
            self._lone_gains = fit_to_chain(self._gains, 1, policy.acc_beta)
        self._in_force: Gains | None = None
        limits = settings.watchdog
        self._longest_silence = limits.input_timeout + limits.bridge_time

    @property
    def senders(self) -> int:
        """How many V2V senders are heard, in any lane."""
        return self.fusion.senders

    @property
    def source(self) -> str:
        """What decided the last request."""
        return SOURCES[self._state.source]

    def status(self) -> ControllerStatus:
        """The last request, and the estimates behind it."""
        state, has_lead = self._state, bool(self.chain)
        return ControllerStatus(
            self.source,
            state.accel,
            state.steady_gap if has_lead else nan,
            self._lead.accel if has_lead else nan,
            state.grade.accel,
            self._limits.road.limit,
            (1, *self.fusion.places) if has_lead else (),
        )

    def problem(self, now: float) -> str:
        """What is wrong with odometry or radar; empty if nothing is."""
        return self.inputs.problem(now)

    def step(
        self, now: float, speed: float, radar: RadarReading, senders: Iterable[V2VSender]
    ) -> float:
        """Takes all inputs of one instant, and returns command()."""
        self._follow_clock(now)
        self.inputs.take_speed(now, now, speed)
        self.inputs.take_radar(now, radar)
        self.fusion.hear(now, now, senders)
        return self.command(now)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`."""
        self._follow_clock(now)
        self.inputs.take_speed(now, stamp, speed)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        self._follow_clock(now)
        self.inputs.take_radar(now, reading)

    def on_v2v(self, now: float, stamp: float, messages: Iterable[V2VSender]) -> None:
        """Takes V2V messages, whose latencies count back from `stamp`."""
        self._follow_clock(now)
        self.fusion.hear(now, stamp, messages)

    def on_limits(self, now: float, stamp: float, limits: Iterable[SpeedLimit]) -> None:
        """Takes all limits on the road ahead, with their distances as they were at `stamp`."""
        self._follow_clock(now)
        self._limits.take(now, stamp, self.inputs.speed, limits)

    def on_ceiling(self, now: float, stamp: float, accel: float | None) -> None:
        """Takes a planner's request in m/s², above which ours never is; None ends its say."""
        if accel is None:
            self._ceiling = self._ceiling_stamp = inf
        elif isfinite(accel):
            self._ceiling, self._ceiling_stamp = accel, min(stamp, now)
        else:
            self._ceiling_stamp = -inf

    def on_sent(self, now: float, accel: float) -> None:
        """Takes the command that the filter sent to the vehicle, in m/s²; NaN if it sent none."""
        self._state.sent = accel

    def command(self, now: float) -> float:
        """The desired acceleration in m/s²."""
        self._follow_clock(now)
        elapsed, self._commanded = now - self._commanded, now
        self.fusion.age_out(now)
        self._limits.advance(now, elapsed, self.inputs.speed)
        state, problem = self._state, self.problem(now)
        is_first = isnan(state.cruising)
        if problem and (is_first or self.inputs.is_lost(now)):
            # Blind. The filter stops the vehicle; all that is left here is not to accelerate.
            self.chain, self._lead.gap, self._preview.count = [], inf, 0
            state.source, state.accel, state.cruising = NO_INPUT, 0.0, nan
            return 0.0
        is_silent = now - self._ceiling_stamp > self.settings.watchdog.input_timeout
        state.ceiling = min(self._ceiling, 0.0) if is_silent else self._ceiling
        if self._drive(now, 0.0 if is_first else elapsed) > 0 and problem:
            state.source, state.accel, state.cruising = NO_INPUT, 0.0, 0.0
            state.reconfigured = True  # so that it fades in again
        return state.accel

    def _drive(self, now: float, elapsed: float) -> float:
        settings, state, lead, preview = self.settings, self._state, self._lead, self._preview
        is_new = self._fuse(now, elapsed)
        chain = self.chain
        gains = self._gains if len(chain) > 1 else self._lone_gains
        if gains is not self._in_force:
            self._in_force, with_gains(state, gains, settings.policy).reconfigured = gains, True
        if chain:
            gap, lead_speed, _ = chain[0]
            estimate_lead(lead, elapsed, gap, lead_speed, now - self.inputs.measured, is_new)
            count = len(gains.beta)
            distances, speeds, ids = zip(*padded(chain, count), strict=True)
            beyond = [distance - gap for distance in distances]
            look_ahead(preview, elapsed, lead, speeds, beyond, ids, count, settings)
        else:
            estimate_lead(lead, elapsed, inf, 0.0, 0.0, False)
            preview.count = 0
        speed, road = self.inputs.speed, self._limits.road
        return control_step(state, elapsed, speed, lead, preview, road, settings, self._model)

    def _fuse(self, now: float, elapsed: float) -> bool:
        """Updates the chain, and tells whether its first vehicle is another one."""
        inputs, before = self.inputs, self.chain
        reading, speed = inputs.reading, inputs.speed
        if reading.status != TARGET:
            self.chain = []
            return False
        lead_speed = reading.lead_speed if reading.lead_speed > 0.0 else 0.0
        gap = reading.gap + (lead_speed - speed) * (now - inputs.measured)
        is_new = not before or is_another_object(
            gap - before[0].distance - (before[0].speed - speed) * elapsed,
            lead_speed - before[0].speed,
            abs(inputs.measured - self._lead_measured),
            self.settings.barrier,
        )
        self._lead_id, self._lead_measured = self._lead_id - is_new, inputs.measured
        lead, count = Member(gap, lead_speed, self._lead_id), len(self._gains.beta)
        traffic_speed = self._lead.mean_speed if before else lead_speed
        self.chain = self.fusion.chain(now, speed, lead, count, reach(traffic_speed))
        return is_new

    def _follow_clock(self, now: float) -> None:
        """After a step of the clock, or a long sleep, no estimate is worth keeping."""
        if now != self._now:
            if is_new_clock(self._now, now) or now - self._now > self._longest_silence:
                self._restart(now)
            self._now = now
