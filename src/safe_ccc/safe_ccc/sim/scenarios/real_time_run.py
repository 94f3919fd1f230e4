"""A run as on a vehicle: every input keeps its own time, and a driver comes and goes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from math import inf, nan
from random import Random
from typing import Any

from safe_ccc.adapters.commanding import WATCH_PERIOD
from safe_ccc.control.controller import Controller
from safe_ccc.model.dynamics import VehicleState, advance, send
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.engagement import Engagement
from safe_ccc.safety.identity import JUMP, SPEED_JUMP
from safe_ccc.safety.watchdog import HARDEST_SLOWING
from safe_ccc.sim.faults import FULL_THROTTLE, corrupt_command, corrupt_speed
from safe_ccc.sim.outcome import RunLog
from safe_ccc.sim.plant import PlantStep
from safe_ccc.sim.scenarios.plan import Event, Plan, Requests
from safe_ccc.sim.scenarios.promise import FRESH, Promise
from safe_ccc.sim.scenarios.rig import EPOCH, Rig, Upstream
from safe_ccc.sim.scenarios.rules import Rule
from safe_ccc.sim.scenarios.script import LEAD_ACCEL, Car, Findings, Scenario, erratic
from safe_ccc_common.parameters import NOISE_CUTOFF
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading
from v2v_sim.world.noise import BurstLoss
from v2v_sim.world.radar import corrupt_reading

AFTER_DEATH = 1.0  # s for which a run goes on without its filter
SETTLED = 1.0  # s after which a takeover or a step of the clock has left no trace
PLAIN = 3.0  # m more than the least jump, since the filter does not know just how far we moved


def closest_takeover(speed: float, lead_speed: float, settings: Settings) -> float:
    """The least true gap in m at which `engage` succeeds, on readings that flatter all they may."""
    guard = Engagement(settings, EPOCH, settings.timing.step + settings.filter.period_slack)
    guard.on_override(EPOCH, False)
    guard.on_desired(EPOCH, EPOCH, 0.0)
    guard.on_ceiling(EPOCH, EPOCH, 0.0)
    own, gap_error, lead_speed = _flattered(speed, 0.0, lead_speed, settings)
    guard.on_odom(EPOCH, EPOCH, own)
    refused, accepted = 0.0, min(settings.reach.radar_range, 400.0)
    for _ in range(16):
        gap = (refused + accepted) / 2
        guard.on_radar(EPOCH, RadarReading(EPOCH, 0.0, TARGET, 1, gap + gap_error, lead_speed))
        refused, accepted = (gap, accepted) if guard.engage(EPOCH) else (refused, gap)
        guard.engaged = False
    return accepted


def _flattered(
    speed: float, gap: float, lead_speed: float, settings: Settings, share: float = 1.0
) -> tuple[float, float, float]:
    """The three readings with this share of their largest error, to the dangerous side."""
    noise = share * NOISE_CUTOFF
    return (
        max(speed - share * settings.barrier.speed_error, 0.0),
        gap + noise * settings.radar.radar_gap_noise,
        lead_speed + noise * settings.radar.radar_speed_noise,
    )


class RealTimeRun:
    """One scenario behind its first car, as a queue of events. The seed decides all the rest."""

    def __init__(
        self, plan: Plan, scenario: Scenario, settings: Settings, slope: float = 0.0
    ) -> None:
        self.settings = self.plant = settings
        self.rig = Rig(settings, self.actuate, plan.driver, plan.gated, slope)
        self.vehicle, self.lead = VehicleState(0.0, scenario.speed), scenario.cars[0]
        self.random = random = Random(settings.injection.seed)
        self._plan, self._end = plan, scenario.duration
        self._queue: list[tuple[float, int, Callable[..., None], tuple[Any, ...]]] = []
        self._order = count()
        injected = settings.injection
        until = injected.fault_start + injected.fault_duration
        self._faults = [(injected.fault, injected.fault_start, until), *plan.faults]
        self._freezes = any(fault == "radar_frozen" for fault, _, _ in plan.faults)
        ours = plan.requests is Requests.OURS
        self._controller = Controller(settings, EPOCH, self.rig.period) if ours else None
        step, radar = settings.timing.step, settings.radar
        self._odom_period, self._radar_period = (step * random.uniform(0.7, 1.6) for _ in range(2))
        self._odom_latency = random.choice([0.0, random.uniform(0, 0.05)])
        self._loss = BurstLoss(
            random, radar.radar_dropout, radar.radar_dropout_length, self._radar_period
        )
        self._answers_at_once = random.random() < 0.5  # as the node does after `engage`
        self.promise = Promise(settings, self.rig.period)
        if not plan.driver:
            self.promise.begin()
        self._cut_in: float | None = None  # its headway in s, while it waits for the radar
        self._cut_in_at = inf  # until the filter has had its first reading
        self._clock_stepped = self._took_over = self._pressed_until = -inf
        self._pedal = self._request = self._request_until = self._idle_until = 0.0
        self._overriding = False
        self._good_odom = -inf
        self._good_radar = RadarReading(-inf)
        self._min_h, self._collision, self._work = inf, False, 0.0
        self._log: RunLog | None = None
        self._row: tuple[Any, ...] = ()

    def run(self, log: RunLog | None = None) -> Findings:
        """Drives to the end, or into a collision. A log gets one row a step."""
        self._log, rig, queue = log, self.rig, self._queue
        if self._plan.driver:
            self._take_the_wheel()
            self.vehicle.acting = self.vehicle.actuator = self._pedal
            self._start_with_readings()
        for time, event, seconds in self._plan.events:
            self.after(time, self._happen, event, seconds)
        for time, change in self._plan.changes:
            self.after(time, self._configure, change)
        self.after(0.0, self._steer)
        self.after(0.0, self._measure_speed)
        self.after(0.0, self.measure_lane)
        self.after(0.0, self._control)
        self.after(0.0, self._judge, 0)
        while queue[0][0] <= self._end:
            rig.time, _, action, arguments = heappop(queue)
            action(*arguments)
        if not self._min_h >= 0:
            rig.referee.broken.add(Rule.BARRIER)
        return Findings(self._min_h, self._collision, frozenset(rig.referee.broken))

    def after(self, delay: float, action: Callable[..., None], *arguments: Any) -> None:
        """Queues an action for `delay` s from now."""
        heappush(self._queue, (self.rig.time + delay, next(self._order), action, arguments))

    def truth(self) -> tuple[float, float, float]:
        """Our speed, the gap and the lead's speed now, in m/s and m."""
        self._work += advance(self.vehicle, self.rig.time, self.plant)
        position, lead_speed = self.lead.at(self.rig.time)
        return self.vehicle.speed, position - self.vehicle.position, lead_speed

    def faults(self) -> list[str]:
        """Those that are active now."""
        time = self.rig.time
        return [name for name, start, end in self._faults if start <= time < end]

    def actuate(self, accel: float) -> None:
        """Hands an acceleration in m/s² to the vehicle, which may act on it early."""
        spread = self.settings.barrier.delay_spread
        early = spread * (self.random.random() < 0.5) if spread else 0.0
        send(self.vehicle, self.rig.time - early, accel, self.plant)

    def measure_lane(self) -> None:
        """One cycle of the radar."""
        self.after(self._radar_period * self.random.uniform(0.8, 1.2), self.measure_lane)
        rig, faults = self.rig, self.faults()
        if self._loss.loses() or "radar_silent" in faults:
            return
        if self._cut_in is not None and not faults:
            self._try_to_cut_in(self._cut_in)
        reading, measured = self._reading(self._error()), rig.time
        age = rig.now - self._good_radar.stamp
        if "radar_frozen" in faults and 0 < age < inf:
            reading = self._good_radar._replace(stamp=rig.now, latency=age)
        good = reading
        for fault in faults:
            reading = corrupt_reading(reading, fault)
        if reading is good and not reading.latency:
            self._good_radar = reading
        limits = self.settings.watchdog
        usable = 0 <= reading.latency <= limits.input_timeout + limits.bridge_time
        damaged = "radar_nan" in faults or not usable
        latency = self.settings.radar.radar_latency
        self.after(latency, self.deliver_radar, reading, None if damaged else measured)

    def deliver_radar(self, reading: RadarReading, measured: float | None) -> None:
        """A reading arrives that was truly `measured` then, or is damaged if that is None."""
        rig, remembered = self.rig, self.rig.guard.filter.misses_lead
        rig.radar(reading, measured)
        if measured == self._cut_in_at > self._clock_stepped:
            # Without odometry our own motion may explain the jump, and so may a vanished lead.
            fresh = rig.referee.age(rig.time) <= self.settings.watchdog.input_timeout
            self.promise.noticed = fresh and not remembered
            self._cut_in_at = inf
        if self._controller:
            self._controller.on_radar(rig.now, reading)

    def _try_to_cut_in(self, headway: float) -> None:
        """Only a jump that errors and lost readings cannot explain is within the promise."""
        rig, random, barrier = self.rig, self.random, self.settings.barrier
        age = rig.now - self._good_radar.stamp
        hazy = rig.time - min(self._good_odom - self._odom_latency, rig.time - age) > FRESH
        if hazy or rig.time < self._clock_stepped + SETTLED or self._cut_in_at < inf:
            return
        speed, gap, lead_speed = self.truth()
        drift = 4 * barrier.lead_speed_error + (barrier.lead_braking + LEAD_ACCEL) * age
        reach = self.settings.reach.radar_range - (speed + lead_speed) * age  # it was in sight
        nearer = min(gap, reach) - JUMP - PLAIN - 4 * barrier.gap_error
        new_speed = max(speed + random.choice([0.0, random.uniform(-8, 5)]), 0.0)
        new_gap = random.uniform(0.2, 1) * (5 + headway * speed)
        is_slower = new_speed < lead_speed - SPEED_JUMP - drift
        if not (is_slower and max(gap, new_gap) < reach - PLAIN):
            new_gap = min(new_gap, nearer - drift * age)
        if new_gap > 0.5:
            hardest = barrier.lead_braking * min(random.uniform(0.1, 1.5), 1.0)
            car = Car(0.0, erratic(random, new_speed, hardest, rig.time, self._end))
            self.lead = replace(car, start=self.vehicle.position + new_gap - car.at(rig.time)[0])
            self._cut_in, self._cut_in_at = None, rig.time
            self.promise.cut_in(hardest)

    def _error(self) -> float:
        """A share of the largest error, which is mostly all of it."""
        return min(self.random.uniform(-1, 4), 1.0)

    def _reading(self, share: float) -> RadarReading:
        truth = self.truth()
        if truth[1] > self.settings.reach.radar_range:
            return RadarReading(self.rig.now, status=CLEAR)
        _, gap, lead_speed = _flattered(*truth, self.settings, share)
        return RadarReading(self.rig.now, 0.0, TARGET, 1, gap, lead_speed)

    def _start_with_readings(self) -> None:
        """Those of closest_takeover(), on which the driver engages."""
        rig = self.rig
        self._deliver_odom(rig.now, _flattered(*self.truth(), self.settings)[0], 0.0, 0.0)
        self.deliver_radar(self._reading(1.0), 0.0)
        rig.override(False)
        if self._plan.ceiling:
            rig.ceiling(FULL_THROTTLE)
        rig.request(0.0)
        self._try_to_engage()

    def _measure_speed(self) -> None:
        self.after(self._odom_period * self.random.uniform(0.8, 1.2), self._measure_speed)
        rig, faults = self.rig, self.faults()
        speed = _flattered(*self.truth(), self.settings, self._error())[0]
        measured: float | None = rig.time
        if "odom_silent" in faults:
            return
        if "odom_zero" in faults:
            possible = 5 + 2 * HARDEST_SLOWING * (rig.time - self._good_odom)
            if speed <= possible or rig.offset != EPOCH:
                return  # nothing could tell it from a true standstill
            speed, measured = 0.0, None
        elif (sent := reduce(corrupt_speed, faults, speed)) != speed:
            speed, measured = sent, measured if sent > -1 else None
        else:
            self._good_odom = rig.time
        yaw_rate = nan if "yaw_rate_nan" in faults else 0.0
        self.after(self._odom_latency, self._deliver_odom, rig.now, speed, measured, yaw_rate)

    def _deliver_odom(
        self, stamp: float, speed: float, measured: float | None, yaw_rate: float
    ) -> None:
        self.rig.odom(stamp, speed, measured, yaw_rate)
        if self._controller:
            self._controller.on_odom(self.rig.now, stamp, speed)

    def _control(self) -> None:
        rig, faults, step = self.rig, self.faults(), self.settings.timing.step
        self.after(min(step * self.random.uniform(0.6, 1.7), rig.period - 1e-9), self._control)
        if self.settings.filter.require_override and "override_silent" not in faults:
            rig.override(self._overriding)
        rig.status_first = self.random.random() < 0.5
        if self._plan.ceiling and "ceiling_silent" not in faults:
            ceiling = min(self.random.uniform(-8, 60), FULL_THROTTLE)
            rig.ceiling(nan if "ceiling_nan" in faults else ceiling)
        if self._pressed_until > -inf and "accelerator_silent" not in faults:
            rig.accelerator(rig.time < self._pressed_until)
        request: float | None = self._desired()
        for fault in faults:
            request = None if request is None else corrupt_command(request, fault)
        rig.decide() if request is None else rig.request(request)
        self._hold_to_its_word()
        if self._plan.driver and rig.time >= self._idle_until:
            self._try_to_engage()

    def _hold_to_its_word(self) -> None:
        rig, promise = self.rig, self.promise
        if rig.guard.paused:
            self._took_over = rig.time
            promise.lapse()
        elif rig.decision and promise.applies and promise.noticed:
            promise.on_claim(rig.time, rig.guard.filter.kept)
            settled = rig.time > max(self._took_over, self._clock_stepped) + SETTLED
            # These faults leave the filter with older readings than the referee is told of.
            misdated = self._freezes or "odom_reversed" in self.faults()
            judged = settled and promise.is_recovering and not misdated
            if judged and not promise.claims_enough(rig.referee.age(rig.time), *self.truth()):
                rig.referee.broken.add(Rule.LEVEL)

    def _configure(self, change: Mapping[str, float]) -> None:
        self.settings = self.settings.updated(change)
        self.promise.configure(self.settings)
        self.rig.guard.configure(self.settings)
        if self._controller:
            self._controller.configure(self.settings)

    def _desired(self) -> float:
        if self._plan.requests is Requests.FULL_THROTTLE:
            return FULL_THROTTLE
        if self._controller:
            return self._controller.command(self.rig.now)
        if self.rig.time >= self._request_until:
            random, vehicle = self.random, self.settings.vehicle
            self._request_until = self.rig.time + random.uniform(0, 2)
            extremes = -vehicle.max_braking, vehicle.max_accel
            self._request = random.choice(
                [2 * extremes[0], *[extremes[1]] * 2, random.uniform(*extremes)]
            )
        return self._request

    def _steer(self) -> None:
        if not self._plan.gated:
            return
        self.after(2 * self.settings.timing.step, self._steer)
        faults = self.faults()
        if "upstream_silent" not in faults:
            steering = nan if "upstream_nan" in faults else 0.0
            speed = -1.0 if "upstream_reverse" in faults else 1.0
            self.rig.upstream(Upstream(steering, speed, self._pedal))

    def _try_to_engage(self) -> None:
        rig = self.rig
        if rig.guard.fault and rig.alive and not rig.guard.clear_fault(rig.now):
            self._take_the_wheel()
            rig.decide()
        elif rig.engage():
            self.promise.begin()
            self._took_over = rig.time
            if rig.guard.paused:
                self.promise.lapse()
            if self._answers_at_once:
                rig.decide()

    def _take_the_wheel(self) -> None:
        vehicle = self.settings.vehicle
        self.promise.end()
        self._pedal = self.random.choice([vehicle.max_accel, 0.0, -vehicle.max_braking])
        self.actuate(self._pedal)

    def _happen(self, event: Event, seconds: float) -> None:
        rig = self.rig
        if event is Event.CLOCK_STEP:
            self._good_radar = RadarReading(-inf)
            self._clock_stepped = rig.time
            rig.step_clock(seconds)
        elif event is Event.CUT_IN:
            self._cut_in = seconds
        elif event is Event.ACCELERATOR:
            self._pressed_until, self._pedal = rig.time + seconds, self.settings.vehicle.max_accel
            self.promise.lapse()
            rig.accelerator(True)
            self.actuate(self._pedal)
        elif event is Event.FILTER_DIES:
            rig.alive = False
            self.promise.end()
            self._end = min(self._end, rig.time + AFTER_DEATH)
            self.after(seconds, self._happen, Event.OVERRIDE, 0.0)
            self._watch()
        else:
            self._take_the_wheel()
            self._idle_until = rig.time + seconds
            if event is Event.DISENGAGE:
                rig.guard.disengage()
                rig.decide()
            else:
                self._set_override(True)
                self.after(seconds * self.random.random(), self._set_override, False)

    def _set_override(self, overriding: bool) -> None:
        self._overriding = overriding
        self.rig.override(overriding)

    def _watch(self) -> None:
        self.after(WATCH_PERIOD, self._watch)
        self.rig.watch()

    def _judge(self, index: int) -> None:
        step = self.settings.timing.step
        self.after((index + 1) * step - self.rig.time, self._judge, index + 1)
        self.rig.watch()
        speed, gap, lead_speed = self.truth()
        h = self.promise.h(self.rig.time, speed, gap, lead_speed)
        self._min_h = min(self._min_h, h)
        if gap <= 0:
            self._collision, self._end = h < inf, self.rig.time
        if self._log:
            self._write(self._log, speed, gap, lead_speed)

    def _write(self, log: RunLog, speed: float, gap: float, lead_speed: float) -> None:
        """A row is complete only once its step is over, or the run."""
        step, decision = self.settings.timing.step, self.rig.decision or (nan, "")
        command = self.rig.referee.request, *decision[:2], "", self.rig.guard.alert
        row: tuple[Any, ...] = speed, gap, lead_speed, *command
        for first, gap_then, lead_then, *then in filter(None, [self._row, row if gap <= 0 else ()]):
            motion = PlantStep(step, first, (speed - first) / step, self._work)
            log.add(gap_then, lead_then, motion, *then)
            self._work = 0.0
        self._row = row
