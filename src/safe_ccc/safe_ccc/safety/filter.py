"""The last word on the acceleration: the barrier, and watchdogs on everything that feeds it."""

from math import inf, nan
from typing import NamedTuple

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
from safe_ccc.safety.start import start_barrier
from safe_ccc.safety.step import filter_step, measured_paper_limit, observe_lane
from safe_ccc.safety.vanishing import VanishedLead
from safe_ccc.safety.watchdog import InputWatchdog, SensorInputs, defect_of, is_new_clock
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
        self._watches_override = driver and settings.filter.require_override
        self.configure(settings)
        self._memory = prediction.WorstCasePredictor()
        self._vanished = VanishedLead(settings, driver)
        prediction.assume(self._memory, now, settings.vehicle.max_accel if driver else 0.0)
        self.desired = self._last_accel = 0.0
        self._old_stamps, self._old_stamps_until = (inf, inf), -inf
        self._restart(now)

    def _restart(self, now: float) -> None:
        self.inputs = SensorInputs(self._settings.watchdog, now)
        self.command = InputWatchdog("command", self._settings.watchdog, now)
        self.override = InputWatchdog("override", self._settings.watchdog, now)
        self.watchdogs = [self.inputs.radar, self.inputs.odom, self.command]
        if self._watches_override:
            self.watchdogs.append(self.override)
        self.desired = min(self.desired, self._last_accel, 0.0)
        self.now = self._last_decision = now
        self._state: PredictedState | None = None

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters."""
        self._settings = settings
        self._model = filter_model(settings, self._period)
        # A blind stop has a plan of its own: it needs h ≥ 0, but h may decay at any rate.
        any_decay = settings.barrier._replace(gamma=1 / self._period)
        self._blind_model = self._model._replace(barrier=any_decay)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        """Takes our speed in m/s, measured at `stamp`."""
        self.follow_clock(now)
        datable = self._is_datable(self.inputs.odom, now, stamp)
        if datable and self.inputs.take_speed(now, stamp, speed):
            # A wrong sign goes unnoticed at a crawl, so the barrier takes it for forward motion.
            prediction.measure_speed(self._memory, self.inputs.odom.stamp, abs(speed), self._model)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        """Takes a radar reading."""
        self.follow_clock(now)
        datable = self._is_datable(self.inputs.radar, now, reading.stamp)
        if datable and self.inputs.take_radar(now, reading):
            if self._model.kind != SAMPLED:
                self._vanished.forget()
            measured = self.inputs.measured
            gap, lead_speed = self._vanished.lane(measured, self.inputs.speed, reading)
            observe_lane(self._memory, measured, gap, lead_speed, self._settings)

    def on_desired(self, now: float, stamp: float, accel: float) -> None:
        """Takes the controller's request in m/s²."""
        self.follow_clock(now)
        if self.command.admit(now, stamp, defect_of(accel, inf)):
            self.desired = accel

    def on_override(self, now: float) -> None:
        """Notes that the driver's override signal is alive."""
        self.follow_clock(now)
        self.override.admit(now, now)

    def valid_desired(self, now: float) -> float:
        """The newest request in m/s², or NaN if it cannot be used."""
        return nan if self.command.problem(now) else self.desired

    def last_speed(self) -> tuple[float, float]:
        """The stamp of the newest valid odometry, and its speed in m/s."""
        return self.inputs.last_speed()

    def input_ages(self, now: float) -> dict[str, float]:
        """The age in s of each input's newest valid message."""
        return {watchdog.name: now - watchdog.stamp for watchdog in self.watchdogs}

    def problem(self, now: float) -> str:
        """What is wrong with the inputs; empty if nothing is."""
        for watchdog in self.watchdogs:
            if problem := watchdog.problem(now):
                return problem
        return ""

    def decide(self, now: float, request: float | None = None, stop_for: str = "") -> Decision:
        """The command to send now, which the filter then counts as sent.

        `request` stands in for the desired command, and `stop_for` is a reason to stop anyway.
        """
        self.follow_clock(now)
        wanted = self.desired if request is None else request
        allowed, reason = wanted, UNCHANGED
        if problem := self.problem(now):
            stop_for = self._lost_input(now) or stop_for
            allowed, reason = min(wanted, self._blind_limit()), reason_for(Action.BRIDGING, problem)
        blind = bool(stop_for and self.inputs.radar.problem(now))
        if stop_for:
            allowed = min(allowed, self._stop_command(now, blind))
            reason = reason_for(Action.STOPPING, stop_for)
        elif self._vanished.missing:
            allowed = min(allowed, self._stop_command(now, blind))
            reason = reason_for(Action.HOLDING)
        model, lead_accel = self._blind_model if blind else self._model, self._lead_accel()
        accel, state = filter_step(self._memory, now, allowed, lead_accel, model)
        if accel < allowed and not reason:
            reason = reason_for(self._barrier_action(accel, state))
        self._state = state if prediction.has_state(self._memory) else None
        self._last_accel, self._last_decision = accel, now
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
        self._last_accel, self._last_decision = accel, now
        self._state = self._predict(now)

    def is_clear_to_take_over(self) -> bool:
        """Whether the worst state at the last stand_by() is a safe start."""
        if self._state is None:
            return False
        state = prediction.present(self._memory, self._last_decision, self._model)
        return start_barrier(state, self._period, self._model) >= 0

    def assess(self) -> Assessment:
        """Explains the last decision. Kept apart from it, so that it adds no latency."""
        if self._state is None:
            return Assessment()
        memory, model = self._memory, self._model
        braking = model.vehicle.max_braking
        h = barrier_value(memory.gap, self.inputs.speed, memory.lead_speed, braking, model.barrier)
        if model.kind == PAPER:
            limit = measured_paper_limit(memory, self._lead_accel(), model)
            return Assessment(h, memory.gap - h, limit)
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

    def _is_datable(self, source: InputWatchdog, now: float, stamp: float) -> bool:
        """A reading that was under way when the clock stepped back is older than it seems.

        None can follow one that was stamped on the new clock.
        """
        first, last = self._old_stamps
        return source.stamp > -inf or now > self._old_stamps_until or not first <= stamp <= last

    def _blind_limit(self) -> float:
        """The most that may be commanded while an input is bad, in m/s²."""
        if self.inputs.are_heard():
            return 0.0
        if self._model.kind == SAMPLED and not prediction.has_state(self._memory):
            return -self._settings.vehicle.max_braking  # nothing else is known to be safe
        return min(self._last_accel, 0.0)

    def _predict(self, now: float) -> PredictedState | None:
        memory = self._memory
        return (
            prediction.predict(memory, now, self._model) if prediction.has_state(memory) else None
        )

    def _lead_accel(self) -> float:
        return self.inputs.reading.lead_acceleration

    def _lost_input(self, now: float) -> str:
        return next((each.problem(now) for each in self.watchdogs if each.is_lost(now)), "")

    def _stop_command(self, now: float, blind: bool) -> float:
        settings, state = self._settings, self._predict(now)
        ramp = settings.comfort.comfort_jerk * (now - self._last_decision)
        gentle = max(-settings.filter.stop_braking, min(self._last_accel, 0.0) - ramp)
        if state is None:
            return -settings.comfort.comfort_braking
        # With no radar the worst case only gets worse, and braking late means braking harder.
        needed = even_braking(state, self._model) if blind else 0.0
        if needed > settings.filter.stop_braking:
            return -min(needed, settings.vehicle.max_braking)
        return gentle

    def _barrier_action(self, accel: float, state: PredictedState) -> Action:
        model = self._model
        if model.kind == SAMPLED and accel == model.vehicle.max_accel:
            return Action.ACCELERATION_LIMIT
        unsafe = model.kind == SAMPLED and worst_barrier(state, model) < 0
        return Action.RECOVERING if unsafe else Action.BARRIER
