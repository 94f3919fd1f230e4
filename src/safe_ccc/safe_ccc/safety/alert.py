"""Tells the driver when to take over. It reads the filter's inputs, and never the controller."""

from math import inf, nan

from safe_ccc.model.motion import clip, lag_share, travel
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.identity import is_another_object
from safe_ccc.safety.reasons import Defect, problem_of
from safe_ccc.safety.watchdog import SensorInputs
from safe_ccc_common.signals import TARGET

ALERTS = ("", "take over", "collision")  # by level, as in Alert.msg
NONE, TAKE_OVER, COLLISION = range(len(ALERTS))
TOO_HARD = ("", "needs more than comfort_braking", "needs more than full braking")

HOLD = 1.0  # s for which an alert outlasts its cause
RELEASE = 0.75  # share of its threshold below which the braking needed no longer keeps an alert up
NOTICE = 5.0  # s after a sensor's last reading, until which a driver who drives is told of its loss
EMERGENCY = 5.0  # m/s²; a lead that brakes this hard is taken to be stopping
EASING = 1.5  # s for which any other is taken to go on braking
QUICKEST = 0.15  # s, the least smoothing of the lead's braking
FALSE_BRAKING = 1.5  # m/s² that one reading may fake when it is off by lead_speed_error
FORGOTTEN = 1.0  # s without a reading, after which the lead's braking is estimated afresh
REVERSING = problem_of("odometry", Defect.REVERSED)


def needed_braking(room: float, speed: float, lead_speed: float, lead_braking: float) -> float:
    """The least constant braking in m/s² that uses up no more than `room` m of the gap.

    The lead keeps braking until it stands.
    """
    if room <= 0.0:
        return inf
    closing = speed - lead_speed
    if 2.0 * room * lead_braking < closing * lead_speed:  # the speeds meet while the lead moves
        return lead_braking + closing * closing / (2.0 * room)
    if lead_braking > 0.0:
        room += lead_speed * lead_speed / (2.0 * lead_braking)
    elif lead_speed > 0.0:
        return 0.0
    return speed * speed / (2.0 * room)


class LeadBraking:
    """How hard the radar's target brakes, in m/s², from its speeds."""

    def __init__(self, barrier: Barrier) -> None:
        self.braking = 0.0
        self._barrier = barrier
        self._smoothing = max(QUICKEST, barrier.lead_speed_error / FALSE_BRAKING)
        self._time, self._gap, self._speed, self._smoothed = -inf, 0.0, 0.0, 0.0

    def observe(self, time: float, gap: float, lead_speed: float, speed: float) -> None:
        """Takes the newest reading, which was measured at this time in s. It may be the last."""
        elapsed, slowing, before = time - self._time, self._speed - lead_speed, self._smoothed
        if elapsed == 0.0:
            return
        barrier, surprise = self._barrier, gap - self._gap - (self._speed - speed) * elapsed
        if 0.0 < elapsed < FORGOTTEN and not is_another_object(surprise, slowing, elapsed, barrier):
            # Any more is the radar correcting itself.
            most = 2.0 * barrier.lead_speed_error + barrier.lead_braking * elapsed
            rate = clip(slowing, -most, most) / elapsed
            self._smoothed += (rate - before) * lag_share(elapsed, self._smoothing)
        else:
            self._smoothed = 0.0
        # It takes two readings, so that a single wild one raises no alert.
        self.braking = max(min(self._smoothed, before), 0.0)
        self._time, self._gap, self._speed = time, gap, lead_speed


class Alarm:
    """Call update() once a period, engaged or not. The attributes are those of Alert.msg."""

    def __init__(self, settings: Settings) -> None:
        self.level, self.alert, self.cause, self.needed_braking = NONE, "", "", nan
        self._lead = LeadBraking(settings.barrier)
        self._now = -inf
        self._held_for = 0.0  # s since the level last had a cause
        self._under_way = 0.0  # m/s², about the mean of the commands that have yet to act
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Takes new live parameters."""
        vehicle = settings.vehicle
        self._margin, self._strongest = settings.barrier.margin, vehicle.max_accel
        self._full = vehicle.max_braking - settings.barrier.accel_error
        self._comfortable = min(settings.comfort.comfort_braking, self._full)
        self._reaction = vehicle.delay + vehicle.actuator_lag
        if vehicle.brake_buildup > 0.0:
            self._reaction += vehicle.max_braking / (2.0 * vehicle.brake_buildup)

    def update(self, now: float, inputs: SensorInputs, accel: float, fault: str = "") -> None:
        """Judges the inputs at `now` in s.

        `accel` is the last period's command in m/s², or the measured acceleration if the driver
        had the vehicle. `fault` is the lost input for which the filter is stopping it, if any.
        """
        elapsed, self._now = clip(now - self._now, 0.0, HOLD), now
        change = clip(accel, -self._full, self._strongest) - self._under_way
        self._under_way += change * lag_share(elapsed, 0.5 * self._reaction)
        if inputs.problem(now):
            level, self.needed_braking = NONE, nan
            fault = fault or _newly_lost(now, inputs)
        else:
            level = self._judge_lane(now, inputs)
        cause = TOO_HARD[level]
        if fault and level < COLLISION:
            level, cause = TAKE_OVER, fault
        self._held_for += elapsed
        if level >= self.level or self._held_for >= HOLD:
            self.level, self.alert, self.cause, self._held_for = level, ALERTS[level], cause, 0.0

    def _judge_lane(self, now: float, inputs: SensorInputs) -> int:
        """Finds the braking needed from the moment when the brakes can act, and gives its level."""
        reading = inputs.reading
        if reading.status != TARGET:
            self.needed_braking = 0.0
            return NONE
        lead_speed, age = max(reading.lead_speed, 0.0), now - inputs.measured
        self._lead.observe(inputs.measured, reading.gap, lead_speed, inputs.speed)
        braking = self._lead.braking
        ahead, lead_speed = travel(lead_speed, -braking, age + self._reaction)
        covered, speed = travel(inputs.speed, self._under_way, self._reaction)
        gap = reading.gap + ahead - covered - inputs.speed * age
        if braking < EMERGENCY:
            # Speeds are counted from the one at which the lead will have eased off.
            eased = max(lead_speed - braking * EASING, 0.0)
            speed, lead_speed = max(speed - eased, 0.0), lead_speed - eased
        # Close up, the margin shrinks, or creeping a little into it would need endless braking.
        room = max(gap - self._margin, 0.5 * gap)
        needed = self.needed_braking = needed_braking(room, speed, lead_speed, braking)
        if needed <= self._comfortable * (RELEASE if self.level else 1.0):
            return NONE
        return (
            COLLISION if needed_braking(gap, speed, lead_speed, braking) > self._full else TAKE_OVER
        )


def _newly_lost(now: float, inputs: SensorInputs) -> str:
    """The sensor whose loss has just left the alert blind. Reversing is ordinary driving."""
    for sensor in (inputs.radar, inputs.odom):
        problem = sensor.problem(now)
        if sensor.is_lost(now) and now - sensor.stamp < NOTICE and problem != REVERSING:
            return problem
    return ""
