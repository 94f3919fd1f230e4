"""Worst-case prediction: from old measurements and the commands since, the worst state to come.

Where every step passes, a conditional stands for min() and max(), which are slow in Python.
"""

from dataclasses import dataclass, field
from math import inf

from safe_ccc.model.motion import LAST, actuator_response, clip, new_ring, travel
from safe_ccc.safety.condition import FilterModel, PredictedState, worst_lead
from safe_ccc.safety.watchdog import HARDEST_SLOWING

REMEMBERED = 2.0  # s of commands kept for late odometry; older ones are folded into the estimate
MERGED = 0.0099  # s within which commands share an entry, so that any rate fits the ring


@dataclass(slots=True)
class WorstCasePredictor:
    """The filter's memory, in s, m, m/s and m/s². A time of −inf means never measured."""

    ego_time: float = -inf
    ego_speed: float = 0.0  # the highest possible
    lead_time: float = -inf
    gap: float = 0.0
    lead_speed: float = 0.0
    travelled: float = 0.0  # at most, from the lead's time to the ego's
    target: float = 0.0  # what the actuator is heading for, at most
    actuator: float = 0.0  # its output when the newest command begins to act, at most
    tau: float = inf  # these three are the kept level, which is never above the parameters
    lead_braking: float = inf
    margin: float = inf
    recent_speed: float = 0.0  # the lead's, followed only below the full level
    same_clock: bool = True  # the clock has not stepped since the lead's time
    oldest: int = 0  # entries of the three rings; the oldest reaches back for ever
    newest: int = 0
    sent: list[float] = field(default_factory=new_ring)
    command: list[float] = field(default_factory=new_ring)
    bound: list[float] = field(default_factory=new_ring)  # the most that may be delivered


def assume(memory: WorstCasePredictor, now: float, accel: float) -> None:
    """Forgets the commands: whatever is under way accelerates no more than this."""
    memory.oldest = memory.newest = 0
    memory.sent[0] = now
    memory.command[0] = memory.bound[0] = memory.target = memory.actuator = accel


def redate(memory: WorstCasePredictor, now: float, shift: float) -> None:
    """After a step of the clock: moves the measurements by `shift` s onto the new one.

    Any recent command may still be under way. None counts as braking, so a measurement that is
    dated too early only makes the worst case worse.
    """
    highest = 0.0
    for entry in range(memory.oldest, memory.newest + 1):
        highest = max(highest, memory.bound[entry & LAST])
    assume(memory, now, highest)
    memory.ego_time += shift
    memory.lead_time += shift
    memory.same_clock = False


def has_state(memory: WorstCasePredictor) -> bool:
    """Whether both the ego and the lane ahead have been measured."""
    return memory.ego_time > -inf and memory.lead_time > -inf


def measure_speed(
    memory: WorstCasePredictor, time: float, speed: float, model: FilterModel
) -> None:
    """Takes our own speed at this time."""
    last, since = memory.ego_time, memory.lead_time
    if time < last:
        return
    highest = (speed if speed > 0.0 else 0.0) + model.barrier.speed_error
    if since > -inf:
        distance = _farthest(highest, time - (since if since > last else last))
        reckoned = _reckon(memory, time, since, model)[0] if last > -inf else inf
        memory.travelled += reckoned if reckoned < distance else distance
    memory.ego_time, memory.ego_speed = time, highest


def measure_lead(memory: WorstCasePredictor, time: float, gap: float, speed: float) -> None:
    """Takes the gap and the lead's speed at this time."""
    memory.lead_time, memory.gap, memory.lead_speed = time, gap, speed
    memory.travelled = _farthest(memory.ego_speed, memory.ego_time - time)
    memory.same_clock = True


def moved_since_lead(memory: WorstCasePredictor, time: float) -> float:
    """The most that we can have moved in m, from the lead's time to one near it or the ego's."""
    rest = time - (memory.ego_time if memory.ego_time > memory.lead_time else memory.lead_time)
    change = HARDEST_SLOWING * (abs(rest) + abs(time - memory.ego_time))
    return memory.travelled + memory.ego_speed * rest + change * abs(rest)


def record(memory: WorstCasePredictor, now: float, command: float, model: FilterModel) -> None:
    """Notes a command that was sent."""
    vehicle = model.vehicle
    command = clip(command, -vehicle.max_braking, vehicle.max_accel)
    target = actuator = command
    if _has_inertia(model):
        target = max(command, _lingering(memory, now, model))
        actuator = max(_actuator_at(memory, now, model), target)
    memory.target, memory.actuator = target, actuator
    last, before = memory.newest & LAST, (memory.newest - 1) & LAST
    if memory.newest > memory.oldest + 1 and now - memory.sent[before] < MERGED:
        memory.command[before] = max(memory.command[before], memory.command[last])
        memory.bound[before] = max(memory.bound[before], memory.bound[last])
    else:
        memory.newest += 1
    slot = memory.newest & LAST
    memory.sent[slot], memory.command[slot], memory.bound[slot] = now, command, actuator
    _forget(memory, now - REMEMBERED, model)


def predict(memory: WorstCasePredictor, now: float, model: FilterModel) -> PredictedState:
    """The worst state at the first moment that a command sent now can act. It needs a state."""
    horizon = now + _earliest(model)
    distance, speed = _reckon(memory, horizon, memory.lead_time, model)
    age = horizon - memory.lead_time
    ahead, lead_speed = worst_lead(memory.gap, memory.lead_speed, age, model.barrier)
    held = -model.vehicle.max_braking
    if _has_inertia(model):
        held = max(_actuator_at(memory, now, model), _lingering(memory, now, model))
    further = memory.gap - model.barrier.gap_error + memory.lead_speed * age - ahead
    gap = ahead - memory.travelled - distance
    return PredictedState(gap, speed, lead_speed, held, further, memory.lead_speed - lead_speed)


def present(memory: WorstCasePredictor, now: float, model: FilterModel) -> PredictedState:
    """The worst state now, and the most that the newest command delivers. It needs a state."""
    distance, speed = _reckon(memory, now, memory.lead_time, model)
    age = now - memory.lead_time
    ahead, lead_speed = worst_lead(memory.gap, memory.lead_speed, age, model.barrier)
    return PredictedState(ahead - memory.travelled - distance, speed, lead_speed, memory.actuator)


def _earliest(model: FilterModel) -> float:
    return model.vehicle.delay - model.barrier.delay_spread


def _has_inertia(model: FilterModel) -> bool:
    """Whether anything of a command can outlast the next."""
    return model.vehicle.actuator_lag + model.vehicle.brake_buildup + model.barrier.delay_spread > 0


def _actuator_at(memory: WorstCasePredictor, now: float, model: FilterModel) -> float:
    vehicle = model.vehicle
    if vehicle.actuator_lag == 0.0 and vehicle.brake_buildup == 0.0:
        return -vehicle.max_braking
    elapsed = now - memory.sent[memory.newest & LAST]
    return actuator_response(memory.actuator, memory.target, elapsed, vehicle)[0]


def _lingering(memory: WorstCasePredictor, now: float, model: FilterModel) -> float:
    """The highest earlier command that may still be in force once one sent now can act."""
    spread, entry = model.barrier.delay_spread, memory.newest
    if spread == 0.0:
        return -model.vehicle.max_braking
    highest = memory.command[entry & LAST]
    while entry > memory.oldest and memory.sent[entry & LAST] + spread > now:
        entry -= 1
        highest = max(highest, memory.command[entry & LAST])
    return highest


def _reckon(
    memory: WorstCasePredictor, until: float, since: float, model: FilterModel
) -> tuple[float, float]:
    """The most distance covered after `since`, and the highest speed at `until`."""
    time, speed, total = memory.ego_time, memory.ego_speed, 0.0
    sent, entry, newest, earliest = memory.sent, memory.newest, memory.newest, _earliest(model)
    while entry > memory.oldest and sent[entry & LAST] + earliest > time:
        entry -= 1
    error = model.barrier.accel_error
    while time < until:
        accel = memory.bound[entry & LAST] + error
        entry += 1
        end = sent[entry & LAST] + earliest if entry <= newest else until
        end = end if end < until else until
        if time < since:
            speed = travel(speed, accel, min(since, end) - time)[1]
            time = min(since, end)
        distance, speed = travel(speed, accel, end - time)
        total += distance
        time = end
    return total, speed


def _forget(memory: WorstCasePredictor, before: float, model: FilterModel) -> None:
    if -inf < memory.ego_time < before:
        distance, memory.ego_speed = _reckon(memory, before, memory.lead_time, model)
        memory.ego_time = before
        memory.travelled += distance
    acted = before - _earliest(model)
    while memory.oldest < memory.newest and memory.sent[(memory.oldest + 1) & LAST] <= acted:
        memory.oldest += 1


def _farthest(final_speed: float, duration: float) -> float:
    """The most distance that a vehicle can have covered on its way to this speed."""
    return travel(final_speed, HARDEST_SLOWING, duration)[0] if duration > 0.0 else 0.0
