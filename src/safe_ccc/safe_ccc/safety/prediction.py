"""The filter's memory: from old measurements and the commands since, the worst state to come."""

from collections import deque

from safe_ccc.model.motion import GRAVITY, actuator_response, clip, travel
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.condition import PredictedState, worst_lead

HARDEST_SLOWING = 1.5 * GRAVITY  # bounds how much faster the ego was just before a speed sample
REMEMBERED = 2.0  # s of commands kept for late odometry; older ones are folded into the estimate


class WorstCasePredictor:
    def __init__(self, vehicle: Vehicle, barrier: Barrier, now: float) -> None:
        self._vehicle = vehicle
        self._barrier = barrier
        self._earliest = vehicle.delay - barrier.delay_spread
        self._lagged = vehicle.actuator_lag > 0 or vehicle.brake_buildup > 0
        self._ego: tuple[float, float] | None = None  # time, highest possible speed
        self._lead: tuple[float, float, float] | None = None  # time, gap, speed
        self._travelled = 0.0  # at most, from the lead's time to the ego's
        self.assume(now, 0.0)

    def assume(self, now: float, accel: float) -> None:
        """Forgets the commands: whatever is under way accelerates no more than this."""
        self._bounds = deque([(-float("inf"), accel)])  # from when, the most that may be delivered
        self._superseded: deque[tuple[float, float]] = deque()  # when, command
        self._sent, self._command = now, accel
        self._target = self._actuator = accel

    def after_clock_jump(self, now: float) -> "WorstCasePredictor":
        """Measurements of the old clock are void, but its commands are still under way."""
        fresh = WorstCasePredictor(self._vehicle, self._barrier, now)
        fresh.assume(now, max(bound for _, bound in self._bounds))
        return fresh

    def measure_speed(self, time: float, speed: float) -> None:
        if self._ego and time < self._ego[0]:
            return
        highest = max(speed, 0.0) + self._barrier.speed_error
        if self._lead:
            seen = self._lead[0]
            distance = _farthest(highest, time - max(seen, self._ego[0] if self._ego else seen))
            if self._ego:
                distance = min(distance, self._reckon(self._ego, time, seen)[0])
            self._travelled += distance
        self._ego = time, highest

    def measure_lead(self, time: float, gap: float, speed: float) -> None:
        self._lead = time, gap, speed
        self._travelled = _farthest(self._ego[1], self._ego[0] - time) if self._ego else 0.0

    def record(self, now: float, command: float) -> None:
        """Notes a command that was sent."""
        command = clip(command, -self._vehicle.max_braking, self._vehicle.max_accel)
        actuator = self._actuator_at(now)
        self._target = max(command, self._lingering(now))
        self._actuator = max(actuator, self._target)
        if self._barrier.delay_spread:
            self._superseded.append((now, self._command))
        self._sent, self._command = now, command
        bound = self._actuator if self._lagged else self._target
        self._bounds.append((now + self._earliest, bound))
        self._forget(now - REMEMBERED)

    def outlook(self, now: float) -> PredictedState | None:
        """None until both the ego and the lane ahead have been measured."""
        if self._ego is None or self._lead is None:
            return None
        horizon = now + self._earliest
        seen, gap, lead_speed = self._lead
        distance, speed = self._reckon(self._ego, horizon, seen)
        ahead, lead_speed = worst_lead(gap, lead_speed, horizon - seen, self._barrier)
        held = max(self._actuator_at(now), self._lingering(now))
        return PredictedState(ahead - self._travelled - distance, speed, lead_speed, held)

    def _actuator_at(self, now: float) -> float:
        if not self._lagged:
            return -self._vehicle.max_braking
        return actuator_response(self._actuator, self._target, now - self._sent, self._vehicle)[0]

    def _lingering(self, now: float) -> float:
        """The highest earlier command that may still be in force once one sent now can act."""
        spread = self._barrier.delay_spread
        if not spread:
            return -self._vehicle.max_braking
        while self._superseded and self._superseded[0][0] + spread <= now:
            self._superseded.popleft()
        return max([self._command, *(command for _, command in self._superseded)])

    def _reckon(self, ego: tuple[float, float], until: float, since: float) -> tuple[float, float]:
        """The most distance covered after `since`, and the highest speed at `until`."""
        time, speed = ego
        segments = []  # newest first
        end = until
        for start, bound in reversed(self._bounds):
            if start < end:
                segments.append((end, bound + self._barrier.accel_error))
                end = start
            if end <= time:
                break
        total = 0.0
        for end, accel in reversed(segments):
            if time < since:
                uncounted = min(since, end) - time
                speed = travel(speed, accel, uncounted)[1]
                time += uncounted
            distance, speed = travel(speed, accel, max(end - time, 0.0))
            total += distance
            time = end
        return total, speed

    def _forget(self, before: float) -> None:
        if self._ego and self._ego[0] < before:
            since = self._lead[0] if self._lead else before
            distance, speed = self._reckon(self._ego, before, since)
            self._ego = before, speed
            self._travelled += distance
        while len(self._bounds) > 1 and self._bounds[1][0] <= before:
            self._bounds.popleft()
        self._bounds[0] = -float("inf"), self._bounds[0][1]


def _farthest(final_speed: float, duration: float) -> float:
    """The most distance that a vehicle can have covered on its way to this speed."""
    return travel(final_speed, HARDEST_SLOWING, max(duration, 0.0))[0]
