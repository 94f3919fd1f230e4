"""The last word on the acceleration: the barrier, and watchdogs on everything that feeds it."""

from math import inf, nan
from typing import NamedTuple

from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety import prediction
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.condition import (
    PAPER,
    SAMPLED,
    PredictedState,
    even_braking,
    filter_model,
    sampled_limit,
    worst_barrier,
)
from safe_ccc.safety.reasons import UNCHANGED, Action, Reason, reason_for
from safe_ccc.safety.recovery import FULL, guarded, is_below_full, keep, kept_barrier
from safe_ccc.safety.start import start_barrier
from safe_ccc.safety.step import UNKNOWN, filter_step, measured_paper_limit, observe_lane
from safe_ccc.safety.stopping import Stop, is_at_rest
from safe_ccc.safety.vanishing import VanishedLead
from safe_ccc.safety.watchdog import (
    InputWatchdog,
    SensorInputs,
    StepWatchdog,
    defect_of,
    is_new_clock,
)
from safe_ccc_common.signals import RadarReading


class Decision(NamedTuple):
    """The command to send, in m/s²."""

    accel: float
    reason: Reason = UNCHANGED  # why it is below the desired command; empty if it is not
    stopping: bool = False  # an input is lost, and the vehicle is being brought to rest


class Assessment(NamedTuple):
    """The figures behind a decision, in m and m/s²; NaN where the inputs do not tell."""

    h: float = nan
    safe_distance: float = nan
    accel_cbf: float = nan


class SafetyFilter:
    """Feed it inputs as they arrive, and call decide() at least once a period. Times are in s.

    `period` is the longest time between two decisions; the default is the step.
    """

    def __init__(
        self, settings: Settings, now: float, period: float | None = None, driver: bool = False
    ) -> None:
        self._period = period or settings.timing.step
        self._driver = driver
        self.configure(settings)
        self._memory = prediction.WorstCasePredictor()
        keep(self._memory, FULL, settings.barrier)
        self._vanished = VanishedLead(settings, driver)
        self.stop = Stop(settings)
        prediction.assume(self._memory, now, settings.vehicle.max_accel if driver else 0.0)
        self.desired = self._last_accel = 0.0
        self._ceiling: float | None = None
        self._pressed = False
        self._old_stamps, self._old_stamps_until = (inf, inf), -inf
        self._restart(now)

    def _restart(self, now: float) -> None:
        limits = self._settings.watchdog
        self.inputs = SensorInputs(limits, now)
        self.command, self.override, self.ceiling, self.accelerator = (
            InputWatchdog(name, limits, now)
            for name in ("command", "override", "ceiling", "accelerator")
        )
        self._steps = StepWatchdog(limits, self._period, now)
        self._choose_watchdogs()
        self.desired = min(self.desired, self._last_accel, 0.0)
        self.now = now
        self._state: PredictedState | None = None

    def _choose_watchdogs(self) -> None:
        required = self._settings.filter
        self.watchdogs = [self.inputs.radar, self.inputs.odom, self.command]
        if self._driver and required.require_override:
            self.watchdogs.append(self.override)
        if self._ceiling is not None or (self._driver and required.require_ceiling):
            self.watchdogs.append(self.ceiling)
        if self._pressed:
            self.watchdogs.append(self.accelerator)
        self._watched: list[StepWatchdog | InputWatchdog] = [self._steps, *self.watchdogs]

    @property
    def kept(self) -> Barrier:
        """The barrier that the filter keeps at present, which is less after a cut-in."""
        return kept_barrier(self._memory, self._model.barrier)

    @property
    def misses_lead(self) -> bool:
        """Whether it goes by a stopped lead that has vanished, and not by the radar."""
        return self._vanished.missing

    def allow_period(self, period: float) -> None:
        """From now on, decisions may be this many s apart."""
        self._period = period
        self._steps.allow(period)
        self.configure(self._settings)

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters."""
        self._settings = settings
        self._model = filter_model(settings, self._period)
        # A blind stop has a plan of its own: it needs h ≥ 0, but h may decay at any rate.
        any_decay = settings.barrier._replace(gamma=1 / self._period)
        self._blind_model = self._model._replace(barrier=any_decay)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`."""
        if now != self.now:
            self.follow_clock(now)
        inputs = self.inputs
        datable = now > self._old_stamps_until or self._is_datable(inputs.odom, stamp)
        if datable and inputs.take_speed(now, stamp, speed):
            # A wrong sign goes unnoticed at a crawl, so the barrier takes it for forward motion.
            prediction.measure_speed(self._memory, inputs.odom.stamp, abs(speed), self._model)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        if now != self.now:
            self.follow_clock(now)
        inputs = self.inputs
        datable = now > self._old_stamps_until or self._is_datable(inputs.radar, reading.stamp)
        if datable and inputs.take_radar(now, reading):
            if self._model.kind != SAMPLED:
                self._vanished.forget()
            gap, lead_speed = self._vanished.lane(inputs.measured, inputs.speed, reading)
            observe_lane(self._memory, inputs.measured, gap, lead_speed, self._settings)

    def on_desired(self, now: float, stamp: float, accel: float) -> None:
        """Takes the controller's request in m/s²."""
        if now != self.now:
            self.follow_clock(now)
        if self.command.admit(now, stamp, defect_of(accel, inf)):
            self.desired = accel

    def on_ceiling(self, now: float, stamp: float, accel: float | None) -> None:
        """Takes a planner's request in m/s², which is watched from then on. None withdraws it."""
        before = self._ceiling
        if accel is None:
            self._ceiling = None
        else:
            self.follow_clock(now)
            if self.ceiling.admit(now, stamp, defect_of(accel, inf)):
                self._ceiling = accel
            elif before is None:
                self._ceiling = inf
        if (before is None) != (self._ceiling is None):
            self._choose_watchdogs()

    def on_accelerator(self, now: float, pressed: bool) -> None:
        """Takes the accelerator's state, which is watched for as long as it is pressed."""
        self.follow_clock(now)
        self.accelerator.admit(now, now)
        if pressed != self._pressed:
            self._pressed = pressed
            self._choose_watchdogs()

    def is_accelerator_pressed(self, now: float) -> bool:
        """Whether it is, by a signal that has not been lost."""
        return self._pressed and not self.accelerator.is_lost(now)

    def on_frozen_clock(self, now: float, frozen: bool) -> None:
        """Tells whether `now` is only a guess, because the caller's clock stands still."""
        self.follow_clock(now)
        self._steps.frozen_since = min(self._steps.frozen_since, now) if frozen else inf
        if frozen:
            prediction.redate(self._memory, now, 0.0)

    def on_override(self, now: float) -> None:
        """Notes that the driver's override signal is alive."""
        self.follow_clock(now)
        self.override.admit(now, now)

    def valid_desired(self, now: float) -> float:
        """The newest request in m/s², or NaN if it cannot be used."""
        return nan if self.command.problem(now) else self.desired

    def input_ages(self, now: float) -> dict[str, float]:
        """The age in s of each input's newest valid message."""
        return {watchdog.name: now - watchdog.stamp for watchdog in self.watchdogs}

    def problem(self, now: float) -> str:
        """What is wrong with the inputs; empty if nothing is."""
        for watchdog in self._watched:
            if problem := watchdog.problem(now):
                return problem
        return ""

    def decide(self, now: float, request: float | None = None, stop_for: str = "") -> Decision:
        """The command to send now, which the filter then counts as sent.

        `request` stands in for the desired command, and `stop_for` is a reason to stop anyway.
        """
        if now != self.now:
            self.follow_clock(now)
        allowed = self.desired if request is None else request
        reason, model = UNCHANGED, self._model
        if self._ceiling is not None and self._ceiling < allowed:
            allowed, reason = self._ceiling, reason_for(Action.CEILING)
        if problem := self.problem(now):
            stop_for = self._lost_input(now) or stop_for
            allowed = min(allowed, self._blind_limit())
            reason = reason_for(Action.BRIDGING, problem)
        if stop_for or self._vanished.missing:
            blind = bool(stop_for and self.inputs.radar.problem(now))
            allowed = min(allowed, self._stop_command(now, blind))
            reason = reason_for(Action.STOPPING if stop_for else Action.HOLDING, stop_for)
            model = self._blind_model if blind else model
        else:
            self.stop.end()
        lead_accel = self.inputs.reading.lead_acceleration
        accel, state = filter_step(self._memory, now, allowed, lead_accel, model)
        if state is UNKNOWN and model.kind == SAMPLED:
            accel = max(accel, -model.vehicle.max_braking)
        if accel < allowed and (not reason or reason.action is Action.CEILING):
            reason = reason_for(self._barrier_action(accel, state))
        self._state = None if state is UNKNOWN else state
        self._last_accel, self._steps.stamp = accel, now
        return Decision(accel, reason, bool(stop_for))

    def confirm_lane(self) -> None:
        """The driver vouches that a lead which has vanished is gone."""
        if self._vanished.missing:  # or one that vanishes in the next moment would go unnoticed
            self._vanished.forget()

    def stand_by(self, now: float, accel: float) -> None:
        """Someone else is driving, at this acceleration; what they have asked for is unknown."""
        self.follow_clock(now)
        self._vanished.forget()
        prediction.assume(self._memory, now, max(accel, self._settings.vehicle.max_accel))
        keep(self._memory, FULL, self._settings.barrier)
        self.stop.end()
        self._last_accel, self._steps.stamp = accel, now
        self._state = self._predict(now)

    def is_clear_to_take_over(self) -> bool:
        """Whether the worst state at the last stand_by() is a safe start."""
        # A step of the clock can credit a faster lead with travel that it never made.
        if self._state is None or not self._memory.same_clock:
            return False
        state = prediction.present(self._memory, self._steps.stamp, self._model)
        return start_barrier(state, self._period, self._model) >= 0

    def take_over_as_it_is(self) -> None:
        """Follows stand_by() where nothing may be refused: what is no safe start is a cut-in."""
        if self._state is not None and not self.is_clear_to_take_over():
            keep(self._memory, 0.0, self._settings.barrier)

    def assess(self) -> Assessment:
        """Explains the last decision. Kept apart from it, so that it adds no latency."""
        if self._state is None or self.inputs.is_lost(self.now):
            return Assessment()
        memory, model = self._memory, self._model
        braking = model.vehicle.max_braking
        h = barrier_value(memory.gap, self.inputs.speed, memory.lead_speed, braking, model.barrier)
        if model.kind == PAPER:
            limit = measured_paper_limit(memory, self.inputs.reading.lead_acceleration, model)
            return Assessment(h, memory.gap - h, limit)
        if model.kind == SAMPLED:
            kept = model._replace(barrier=self.kept)
            limit = guarded(inf, self._state, memory, model.barrier, kept)
        else:
            limit = sampled_limit(self._state, model)
        return Assessment(worst_barrier(self._state, model), memory.gap - h, limit)

    def follow_clock(self, now: float) -> None:
        """Makes the worst of a step of the clock, which hides how much time has passed."""
        before, limits = self.now, self._settings.watchdog
        self.now = now
        if now > before + self._period + limits.clock_tolerance:
            # Either the readings are as old as they seem, or the commands have not acted yet.
            prediction.redate(self._memory, now, 0.0)
        elif now < before and is_new_clock(before, now):
            latest = before + self._period  # that the old clock can have shown
            prediction.redate(self._memory, now, now - latest)
            self._old_stamps = before - limits.input_timeout, latest
            self._old_stamps_until = now + limits.input_timeout
        if is_new_clock(before, now):
            self._restart(now)

    def _is_datable(self, source: InputWatchdog, stamp: float) -> bool:
        """A reading that was under way when the clock stepped back is older than it seems.

        None can follow one that was stamped on the new clock.
        """
        first, last = self._old_stamps
        return source.stamp > -inf or not first <= stamp <= last

    def _blind_limit(self) -> float:
        """The most that may be commanded while an input is bad, in m/s²."""
        if self.inputs.are_heard():
            return -self.stop.hold if is_at_rest(self.inputs.speed) else 0.0
        if self._model.kind == SAMPLED and not prediction.has_state(self._memory):
            return -self._settings.vehicle.max_braking  # nothing else is known to be safe
        return min(self._last_accel, 0.0)

    def _predict(self, now: float) -> PredictedState | None:
        memory = self._memory
        return (
            prediction.predict(memory, now, self._model) if prediction.has_state(memory) else None
        )

    def _lost_input(self, now: float) -> str:
        return next((each.problem(now) for each in self._watched if each.is_lost(now)), "")

    def _stop_command(self, now: float, blind: bool) -> float:
        settings, state = self._settings, self._predict(now)
        elapsed, speed = min(now - self._steps.stamp, self._period), self.inputs.speed
        gentle = -self.stop.braking(elapsed, speed)
        if not is_at_rest(speed):
            ramp = settings.comfort.comfort_jerk * elapsed
            gentle = max(gentle, min(self._last_accel, 0.0) - ramp)
        if state is None:
            return -settings.comfort.comfort_braking
        # With no radar the worst case only gets worse, and braking late means braking harder.
        needed = even_braking(state, self._model) if blind else 0.0
        if needed > settings.filter.stop_braking:
            return min(-min(needed, settings.vehicle.max_braking), gentle)
        return gentle

    def _barrier_action(self, accel: float, state: PredictedState) -> Action:
        model = self._model
        if model.kind != SAMPLED:
            return Action.BARRIER
        if accel == model.vehicle.max_accel:
            return Action.ACCELERATION_LIMIT
        outside = is_below_full(self._memory, model.barrier) or worst_barrier(state, model) < 0
        return Action.RECOVERING if outside else Action.BARRIER
