"""The last word on the acceleration: the barrier, and watchdogs on everything that feeds it."""

from math import inf, isfinite, nan
from typing import NamedTuple

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import barrier_value, paper_limit
from safe_ccc.safety.condition import (
    FilterModel,
    PredictedState,
    even_braking,
    filtered,
    sampled_limit,
    worst_barrier,
)
from safe_ccc.safety.prediction import WorstCasePredictor
from safe_ccc.safety.watchdog import InputWatchdog, SensorInputs, defect_of, is_new_clock
from safe_ccc_common.signals import TARGET, RadarReading


class Decision(NamedTuple):
    accel: float
    reason: str = ""  # why it is below the desired command; empty if it is not
    stopping: bool = False  # an input is lost, and the vehicle is being brought to rest


class Assessment(NamedTuple):
    """The figures behind a decision; NaN where the inputs do not tell."""

    h: float = nan
    safe_distance: float = nan
    accel_cbf: float = nan


class SafetyFilter:
    """Feed it inputs as they arrive, and call decide() at least once a period.

    `period` is the longest time between two decisions; the default is the step.
    """

    def __init__(
        self, settings: Settings, now: float, period: float | None = None, driver: bool = False
    ) -> None:
        self._period = period or settings.timing.step
        self._watches_override = driver and settings.filter.require_override
        self.configure(settings)
        self._predictor = WorstCasePredictor(settings.vehicle, settings.barrier, now)
        self._last_accel = 0.0
        self._restart(now)

    def _restart(self, now: float) -> None:
        self.inputs = SensorInputs(self._settings.watchdog, now)
        self.command = InputWatchdog("command", self._settings.watchdog, now)
        self.override = InputWatchdog("override", self._settings.watchdog, now)
        self.watchdogs = [self.inputs.radar, self.inputs.odom, self.command]
        if self._watches_override:
            self.watchdogs.append(self.override)
        self.desired = min(self._last_accel, 0.0)
        self._now = self._last_decision = now
        self._state: PredictedState | None = None

    def configure(self, settings: Settings) -> None:
        self._settings = settings
        self._terms = FilterModel(
            settings.vehicle, settings.barrier, settings.comfort.comfort_braking, self._period
        )
        # A blind stop has a plan of its own: it needs h ≥ 0, but h may decay at any rate.
        any_decay = settings.barrier._replace(gamma=1 / self._period)
        self._stop_terms = self._terms._replace(barrier=any_decay)

    def on_odom(self, now: float, stamp: float, speed: float) -> None:
        self.follow_clock(now)
        if self.inputs.take_speed(now, stamp, speed):
            self._predictor.measure_speed(stamp, speed)

    def on_radar(self, now: float, reading: RadarReading) -> None:
        self.follow_clock(now)
        if self.inputs.take_radar(now, reading):
            self._predictor.measure_lead(self.inputs.measured, *self._obstacle())

    def on_desired(self, now: float, stamp: float, accel: float) -> None:
        self.follow_clock(now)
        if self.command.admit(now, stamp, defect_of(accel, inf)):
            self.desired = accel

    def on_override(self, now: float) -> None:
        self.follow_clock(now)
        self.override.admit(now, now)

    def valid_desired(self, now: float) -> float:
        return nan if self.command.problem(now) else self.desired

    def problem(self, now: float) -> str:
        """What is wrong with the inputs; empty if nothing is."""
        for watch in self.watchdogs:
            if problem := watch.problem(now):
                return problem
        return ""

    def decide(self, now: float, request: float | None = None, stop_for: str = "") -> Decision:
        """The command to send now, which the filter then counts as sent.

        `request` stands in for the desired command, and `stop_for` is a reason to stop anyway.
        """
        self.follow_clock(now)
        wanted = self.desired if request is None else request
        state = self._predictor.outlook(now)
        accel, reason = wanted, self.problem(now)
        if reason:
            stop_for = self._lost_input(now) or stop_for
            accel, reason = min(wanted, 0.0), f"bridging: {reason}"
        blind = bool(stop_for and self.inputs.radar.problem(now))
        if stop_for:
            stop = self._stop_command(now, state, blind)
            accel = stop if self.command.problem(now) else min(wanted, stop)
            reason = f"stopping: {stop_for}"
        if state is not None:
            accel, by_barrier = self._clip(accel, state, blind)
            reason = reason or by_barrier
        self._predictor.record(now, accel)
        self._last_accel, self._last_decision, self._state = accel, now, state
        return Decision(accel, reason, bool(stop_for))

    def stand_by(self, now: float, accel: float) -> None:
        """Someone else is driving, at this acceleration; what they have asked for is unknown."""
        self.follow_clock(now)
        self._predictor.assume(now, self._settings.vehicle.max_accel)
        self._last_accel, self._last_decision = accel, now
        self._state = self._predictor.outlook(now)

    def is_clear_to_take_over(self) -> bool:
        return self._state is not None and worst_barrier(self._state, self._terms) >= 0

    def assess(self) -> Assessment:
        """Explains the last decision. Kept apart from it, so that it adds no latency."""
        if self._state is None:
            return Assessment()
        gap, lead_speed = self._obstacle()
        vehicle, barrier = self._settings.vehicle, self._settings.barrier
        h = barrier_value(gap, self.inputs.speed, lead_speed, vehicle.max_braking, barrier)
        if self._settings.filter.filter == "paper":
            return Assessment(h, gap - h, self._paper_limit())
        limit = sampled_limit(self._state, self._terms)
        return Assessment(worst_barrier(self._state, self._terms), gap - h, limit)

    def follow_clock(self, now: float) -> None:
        if is_new_clock(self._now, now):
            self._predictor = self._predictor.after_clock_jump(now)
            self._restart(now)
        self._now = now

    def _obstacle(self) -> tuple[float, float]:
        """The lead's gap and speed. A clear lane may hide a stopped vehicle just out of range."""
        reading = self.inputs.reading
        if reading.status == TARGET:
            return reading.gap, max(reading.lead_speed, 0.0)
        return self._settings.reach.radar_range, 0.0

    def _lost_input(self, now: float) -> str:
        return next((watch.problem(now) for watch in self.watchdogs if watch.is_lost(now)), "")

    def _stop_command(self, now: float, state: PredictedState | None, blind: bool) -> float:
        settings = self._settings
        ramp = settings.comfort.comfort_jerk * (now - self._last_decision)
        gentle = max(-settings.filter.stop_braking, min(self._last_accel, 0.0) - ramp)
        if state is None:
            return -settings.comfort.comfort_braking
        # With no radar the worst case only gets worse, and braking late means braking harder.
        needed = even_braking(state, self._terms) if blind else 0.0
        if needed > settings.filter.stop_braking:
            return -min(needed, settings.vehicle.max_braking)
        return gentle

    def _clip(self, accel: float, state: PredictedState, blind: bool) -> tuple[float, str]:
        kind = self._settings.filter.filter
        if kind == "sampled":
            safe = filtered(accel, state, self._stop_terms if blind else self._terms)
            if safe < min(accel, self._settings.vehicle.max_accel):
                return safe, "barrier" if worst_barrier(state, self._terms) >= 0 else "recovering"
            return safe, "acceleration limit" if safe < accel else ""
        limit = self._paper_limit() if kind == "paper" else inf
        return (limit, "barrier") if limit < accel else (accel, "")

    def _paper_limit(self) -> float:
        barrier, lead_accel = self._settings.barrier, self.inputs.reading.lead_acceleration
        if not abs(lead_accel) < 1e3:
            lead_accel = -barrier.lead_braking
        gap, lead_speed = self._obstacle()
        braking = self._settings.vehicle.max_braking
        limit = paper_limit(gap, self.inputs.speed, lead_speed, lead_accel, braking, barrier)
        return limit if isfinite(limit) else -braking
