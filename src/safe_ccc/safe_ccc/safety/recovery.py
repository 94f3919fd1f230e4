"""Outside the safe set: keep the level of protection that is left, and regain the rest gently.

A level is the barrier with a smaller lead_braking, margin or tau. docs/proof.md has the proof.
"""

from math import inf

from safe_ccc.model.motion import LAST, clip, lag_share
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.condition import (
    RESERVE,
    FilterModel,
    PredictedState,
    filtered,
    keeps_above,
    worst_barrier,
)
from safe_ccc.safety.identity import is_another_object
from safe_ccc.safety.prediction import WorstCasePredictor, moved_since_lead, predict
from safe_ccc.safety.stopping import LEAST_SLOWING, PULL, is_at_rest
from safe_ccc.safety.watchdog import HARDEST_SLOWING

NO_COLLISION, FULL = 1.0, 2.0  # the levels from which the lead may brake fully, and h ≥ 0 holds
LOWEST = 1 / 128  # the level of a lead that all but holds its speed
HALVINGS = 8  # finds a level to within LOWEST
CLOSEST = 2.0  # m of the margin that come before any time gap
OPENING = 2.0  # m/s at which we drop back
RESPONSE = 1.0  # 1/s, how quickly our speed goes there
GENTLE = 2.5  # m/s², the hardest braking of dropping back
AMPLE = 2.0  # times the braking that just ends an approach
RECENT = 0.4  # s over which the lead's braking is seen
MILD = 1.5  # m/s² of it that dropping back covers by itself


def level_of(level: float, barrier: Barrier) -> tuple[float, float, float]:
    """A level's tau in s, lead_braking in m/s² and margin in m. None of them falls as it rises."""
    share, closest = max(level - NO_COLLISION, 0.0), min(barrier.margin, CLOSEST)
    margin = barrier.margin - (1.0 - share) * (barrier.margin - closest)
    return share * barrier.tau, clip(level, LOWEST, NO_COLLISION) * barrier.lead_braking, margin


def keep(memory: WorstCasePredictor, level: float, barrier: Barrier) -> None:
    """Makes this the kept level, whatever was kept before."""
    memory.tau, memory.lead_braking, memory.margin = level_of(level, barrier)
    memory.recent_speed = 0.0


def is_below_full(memory: WorstCasePredictor, barrier: Barrier) -> bool:
    """Whether less is kept than the parameters ask for."""
    return (
        memory.tau < barrier.tau
        or memory.lead_braking < barrier.lead_braking
        or memory.margin < barrier.margin
    )


def is_intruder(
    memory: WorstCasePredictor, time: float, gap: float, lead_speed: float, settings: Settings
) -> bool:
    """Whether a reading proves that the kept level is not ours to keep. Errors never can.

    It shows a nearer or slower object than the last. The first one shows a start that was not safe.
    """
    barrier = settings.barrier
    if memory.lead_time == -inf:
        slowing = 2.0 * barrier.speed_error + HARDEST_SLOWING * abs(time - memory.ego_time)
        gap, speed = gap + barrier.gap_error, max(memory.ego_speed - slowing, 0.0)
        kept = kept_barrier(memory, barrier)
        lead_speed += barrier.lead_speed_error
        return barrier_value(gap, speed, lead_speed, settings.vehicle.max_braking, kept) < 0.0
    elapsed = time - memory.lead_time
    surprise = gap - memory.gap - memory.lead_speed * elapsed + moved_since_lead(memory, time)
    change = lead_speed - memory.lead_speed
    return (
        memory.same_clock
        and memory.ego_time > -inf
        and is_another_object(
            surprise if surprise < 0.0 else 0.0,
            change if change < 0.0 else 0.0,
            abs(elapsed),
            barrier,
        )
    )


def kept_barrier(memory: WorstCasePredictor, barrier: Barrier) -> Barrier:
    """The barrier of the kept level. A parameter that has been lowered takes the level with it."""
    if memory.tau > barrier.tau:
        memory.tau = barrier.tau
    if memory.lead_braking > barrier.lead_braking:
        memory.lead_braking = barrier.lead_braking
    if memory.margin > barrier.margin:
        memory.margin = barrier.margin
    return _with(memory.tau, memory.lead_braking, memory.margin, barrier)


def regain(memory: WorstCasePredictor, now: float, model: FilterModel) -> None:
    """Raises the kept level to the highest at which dropping back is safe on any next reading."""
    barrier, command = model.barrier, inf
    fading = lag_share(now - memory.sent[memory.newest & LAST], RECENT)
    above = max(memory.recent_speed - memory.lead_speed, 0.0)
    memory.recent_speed = memory.lead_speed + (1.0 - fading) * above
    low, high, level = 0.0, FULL, FULL
    tau, lead_braking, margin = memory.tau, memory.lead_braking, memory.margin
    for _ in range(HALVINGS + 1):
        wanted = level_of(level, barrier)
        raised = _with(
            max(tau, wanted[0]), max(lead_braking, wanted[1]), max(margin, wanted[2]), barrier
        )
        trial = FilterModel(model.vehicle, raised, model.period, model.kind)
        state = predict(memory, now, trial)
        if level == FULL:
            command = dropping_back(state, trial)
        unlucky = PredictedState(
            state.gap - 2.0 * barrier.gap_error,
            state.speed + 2.0 * barrier.speed_error,
            max(state.lead_speed - 2.0 * barrier.lead_speed_error, 0.0),
            state.held,
            0.0,
            0.0,
        )
        if worst_barrier(unlucky, trial) >= 0.0 and keeps_above(0.0, command, unlucky, trial):
            memory.tau, memory.lead_braking = raised.tau, raised.lead_braking
            memory.margin, low = raised.margin, level
        else:
            high = level
        if low == high:
            break
        level = 0.5 * (low + high)


def dropping_back(state: PredictedState, model: FilterModel) -> float:
    """The command in m/s² that opens the gap gently behind a lead that holds its speed."""
    barrier, vehicle = model.barrier, model.vehicle
    closing = state.speed - state.lead_speed - state.steady_speed
    hardest = max(GENTLE, barrier.accel_error + LEAST_SLOWING)
    command = max(-RESPONSE * (closing + OPENING) - barrier.accel_error, -hardest)
    if is_at_rest(state.speed - barrier.speed_error) and command < PULL:
        command = -hardest  # anything in between may roll on a hill
    if closing > 0.0:
        room = max(state.gap + state.steady_gap - min(barrier.margin, CLOSEST), RESERVE)
        command = min(command, -AMPLE * closing * closing / (2.0 * room) - barrier.accel_error)
    return clip(command, -vehicle.max_braking, vehicle.max_accel)


def guarded(
    request: float,
    state: PredictedState,
    memory: WorstCasePredictor,
    full: Barrier,
    kept: FilterModel,
) -> float:
    """The command in m/s² that is nearest to the request, and gives back none of the kept level."""
    h = worst_barrier(state, kept)
    if h < 0.0 or is_below_full(memory, full):
        request = min(request, dropping_back(state, kept) - _answer(memory, full))
    while True:
        request = filtered(request, state, h, kept)
        if h >= 0.0 or kept.barrier.tau == 0.0:
            return request
        # Slowing down keeps a negative h steady while the gap shrinks, so guard the gap itself too.
        barrier = kept.barrier
        barrier = _with(0.0, barrier.lead_braking, min(barrier.margin, CLOSEST), barrier)
        kept = FilterModel(kept.vehicle, barrier, kept.period, kept.kind)
        h = worst_barrier(state, kept)


def _answer(memory: WorstCasePredictor, full: Barrier) -> float:
    """More braking in m/s² behind a lead that is seen to brake, and may go beyond the level."""
    if memory.lead_braking >= full.lead_braking:
        return 0.0
    slowing = (memory.recent_speed - memory.lead_speed) / RECENT
    return AMPLE * max(slowing - max(MILD, 2.0 * full.lead_speed_error / RECENT), 0.0)


def _with(tau: float, lead_braking: float, margin: float, barrier: Barrier) -> Barrier:
    """Compiled code has no _replace()."""
    return Barrier(
        tau,
        barrier.gamma,
        lead_braking,
        margin,
        barrier.gap_error,
        barrier.lead_speed_error,
        barrier.speed_error,
        barrier.accel_error,
        barrier.delay_spread,
    )
