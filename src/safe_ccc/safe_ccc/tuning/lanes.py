"""The closed loop for many gains at once, one a lane. fast_loop.py has numba compile it.

The equations are the core's. This file only calls them in the order of a control step, each stage
as a loop over the lanes that the compiler turns into vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np

from safe_ccc.control import law
from safe_ccc.control.law import Preview
from safe_ccc.control.standstill import STOPPED, holding_command, release_gap, within_reach
from safe_ccc.model.motion import (
    actuator_response,
    clip,
    euler_travel,
    forces,
    resistance,
    smoothstep,
    travel,
)
from safe_ccc.parameters.control import Comfort, Policy
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.vehicle import PlantParams, Vehicle
from safe_ccc.safety.barrier import paper_limit
from safe_ccc.safety.condition import BISECTIONS, FilterModel, PredictedState, is_safe, worst_lead
from safe_ccc_common.arrays import Array
from safe_ccc_common.declaration import LONGEST_LIST

WIDTH = 128  # lanes in a block, whose state then fits the first-level cache
ROW = WIDTH + 8  # so that rows do not compete for the same cache sets
VECTOR = 8  # floats in the widest vector register
LONGEST_QUEUE = 202  # holds the commands under way at the longest delay and the shortest step
FILTERS = ("none", "paper", "sampled")
NO_FILTER, PAPER_FILTER, SAMPLED_FILTER = range(3)

GAIN_LISTS = ("beta", "brake_beta")
GAINS = tuple(name for name in Gains._fields if name not in GAIN_LISTS)
TOTALS = ("work", "gap_sum", "max_gap", "min_gap", "jerk_sum", "speed")
_STATE = (
    "surplus",
    "gap",
    "last",
    "speed_change",
    "actuator",
    "desired",
    "release",
    "fade_size",
    "fade_left",
)
_FILTER = ("worst_gap", "worst_speed", "worst_held", "held", "lagging")
_BISECTION = ("origin", "trial", "passed", "safe", "unsafe")
_SCRATCH = ("command", "brake", "traction", "accel", "speed_before", "early_work")
# One record with fixed offsets, from which the compiler can tell that no two rows overlap.
BLOCK = np.dtype(
    [(name, float, ROW) for name in GAINS + TOTALS + _STATE + _FILTER + _BISECTION + _SCRATCH]
    + [(name, float, (LONGEST_LIST, ROW)) for name in GAIN_LISTS]
    + [(name, float, (LONGEST_QUEUE, ROW)) for name in ("sent", "bound")],
    align=True,
)
Block = Any


class Model(NamedTuple):
    """What all lanes share."""

    vehicle: Vehicle
    plant: PlantParams
    policy: Policy
    comfort: Comfort
    barrier: Barrier
    step: float
    delay_steps: int
    delay_rest: float  # s of delay beyond the whole steps
    paper_conventions: bool
    filter: int
    plain: bool  # for the grid: the paper's law, and no totals but the work


def drive(block: Block, lanes: int, speeds: Array, lead_accel: Array, model: Model) -> None:
    """Drives the block's lanes, from their gap and speed, and leaves their totals there."""
    step = model.step
    standing = False
    preview = Preview(min(_heard(speeds[0], -1, model), model.policy.v_max), 0.0, 0.0)
    for index in range(len(speeds) - 1):
        ahead, lead_speed = speeds[index], speeds[index, 0]
        if index > 0 and not model.plain:
            preview = law.next_preview(
                preview, lead_speed, _heard(ahead, -1, model), step, model.policy
            )
        if model.plain:
            _paper_law(block, lanes, ahead, model)
        else:
            _full_law(block, lanes, ahead, preview, index > 0, model)
        if not model.paper_conventions and (standing or lead_speed < STOPPED):
            standing = _standstill(block, lanes, lead_speed, index == 0, model)
        slot = _slot(index, 0, model)
        if model.filter == PAPER_FILTER:
            _paper_filter(block, lanes, slot, lead_speed, lead_accel[index], model)
        else:
            for i in range(lanes):
                block.sent[slot, i] = _desire(block, i, model.comfort)
        if model.filter == SAMPLED_FILTER:
            lead_later = _look_ahead(block, lanes, index, lead_speed, model)
            _sampled_filter(block, lanes, slot, lead_later, model)
            _remember(block, lanes, slot, model)
        if not model.plain:
            _note_gap(block, lanes)
        lead_then = lead_speed if model.paper_conventions else speeds[index + 1, 0]
        _move(block, lanes, index, 0.5 * (lead_speed + lead_then) * step, model)
        if not model.plain:
            _note_jerk(block, lanes, index > 0)


def _slot(index: int, age: int, model: Model) -> int:
    """Where the queue holds the command of this many steps ago."""
    return (index - age) % (model.delay_steps + 2)


def _is_lagged(vehicle: Vehicle) -> bool:
    return vehicle.actuator_lag > 0.0 or vehicle.brake_buildup > 0.0


def _heard(ahead: Array, place: int, model: Model) -> float:
    return ahead[place] if model.paper_conventions else within_reach(ahead[place], ahead[0])


def _paper_law(block: Block, lanes: int, ahead: Array, model: Model) -> None:
    policy = model.policy
    for i in range(lanes):
        slope, room = law.slope_of(block.kappa[i], policy), block.gap[i] - policy.d_st
        block.command[i] = law.gap_term(block.alpha[i], slope, room, block.speed[i], policy)
    for place in range(len(ahead)):
        other = _heard(ahead, place, model)
        for i in range(lanes):
            block.command[i] += law.speed_term(block.beta[place, i], other, block.speed[i], policy)


def _full_law(
    block: Block, lanes: int, ahead: Array, preview: Preview, later: bool, model: Model
) -> None:
    policy, lead_speed, elapsed = model.policy, ahead[0], later * model.step
    for i in range(lanes):
        block.command[i] = block.brake[i] = 0.0
    for place in range(len(ahead)):
        other = _heard(ahead, place, model)
        for i in range(lanes):
            speed = block.speed[i]
            block.command[i] += law.speed_term(block.beta[place, i], other, speed, policy)
            block.brake[i] += law.speed_term(block.brake_beta[place, i], other, speed, policy)
    for i in range(lanes):
        speed, slope = block.speed[i], law.slope_of(block.kappa[i], policy)
        room = law.room_of(block.gap[i], block.gap_curve[i], speed, policy)
        block.surplus[i] = law.next_surplus(block.surplus[i], slope, room, speed, elapsed, policy)
        expected = (
            room + block.stretch[i] * preview.stretch + block.gap_memory[i] * block.surplus[i]
        )
        accel = block.command[i] + law.gap_term(block.alpha[i], slope, expected, speed, policy)
        far_slope, brake_slope = slope / block.catch_up_from[i], max(block.brake_kappa[i], slope)
        catch_up = law.catch_up_term(block.catch_up[i], far_slope, room, speed, lead_speed, policy)
        accel += law.trend_term(block.trend[i], block.lift[i], preview) + catch_up
        brake = block.brake[i] + law.brake_term(
            block.brake_alpha[i], brake_slope, block.brake_trend[i], room, speed, preview
        )
        if block.brake_alpha[i] > 0.0:
            accel = law.pedals(accel, brake + catch_up, speed, model.vehicle, policy)
        accel = law.eased(accel, block.ease[i], slope, room, speed, lead_speed)
        block.command[i] = block.last[i] = law.smoothed(
            accel, block.last[i], later * block.jerk_limit[i], model.step, model.comfort
        )


def _standstill(block: Block, lanes: int, lead_speed: float, first: bool, model: Model) -> bool:
    """Holds the brake and fades its release. Tells whether any lane is doing either."""
    comfort, busy = model.comfort, False
    for i in range(lanes):
        before = block.release[i]
        block.release[i] = release_gap(
            before, block.gap[i], block.speed[i], lead_speed, model.policy.d_st
        )
        if block.release[i] > 0.0:
            elapsed = 0.0 if first else model.step
            block.command[i] = holding_command(block.desired[i], comfort.comfort_jerk, elapsed)
        else:
            wanted = clip(block.command[i], -comfort.comfort_braking, comfort.comfort_accel)
            if before > 0.0:
                block.fade_size[i], block.fade_left[i] = -wanted, 1.0
            block.fade_left[i] = max(block.fade_left[i] - model.step / model.policy.blend_time, 0.0)
            block.command[i] = wanted + block.fade_size[i] * smoothstep(block.fade_left[i])
        busy |= block.release[i] + block.fade_left[i] > 0.0
    return busy


def _desire(block: Block, i: int, comfort: Comfort) -> float:
    block.desired[i] = clip(block.command[i], -comfort.comfort_braking, comfort.comfort_accel)
    return block.desired[i]


def _paper_filter(
    block: Block, lanes: int, slot: int, lead_speed: float, lead_accel: float, model: Model
) -> None:
    braking, barrier = model.vehicle.max_braking, model.barrier
    for i in range(lanes):
        limit = paper_limit(block.gap[i], block.speed[i], lead_speed, lead_accel, braking, barrier)
        block.sent[slot, i] = min(_desire(block, i, model.comfort), limit)


def _look_ahead(block: Block, lanes: int, index: int, lead_speed: float, model: Model) -> float:
    """The worst state once the commands under way have acted. Returns the lead's speed then."""
    vehicle, barrier = model.vehicle, model.barrier
    ahead, lead_later = worst_lead(0.0, lead_speed, vehicle.delay, barrier)
    for i in range(lanes):
        block.worst_gap[i] = block.gap[i] + ahead
        block.worst_speed[i] = block.speed[i] + barrier.speed_error
        block.held[i] = -vehicle.max_braking
    for age in range(model.delay_steps + (model.delay_rest > 0.0), 0, -1):
        slot = _slot(index, age, model)
        duration = model.delay_rest if age > model.delay_steps else model.step
        for i in range(lanes):
            accel = block.bound[slot, i] + barrier.accel_error
            distance, block.worst_speed[i] = travel(block.worst_speed[i], accel, duration)
            block.worst_gap[i] -= distance
    if _is_lagged(vehicle):
        slot = _slot(index, 1, model)
        for i in range(lanes):
            block.held[i] = actuator_response(
                block.bound[slot, i], block.lagging[i], model.step, vehicle
            )[0]
    return lead_later


def _sampled_filter(block: Block, lanes: int, slot: int, lead_speed: float, model: Model) -> None:
    """sampled_limit.filtered(), with the lanes bisecting in step."""
    vehicle = model.vehicle
    terms = FilterModel(vehicle, model.barrier, model.comfort.comfort_braking, model.step)
    for i in range(lanes):
        block.sent[slot, i] = block.trial[i] = min(block.desired[i], vehicle.max_accel)
        block.worst_held[i] = block.held[i]
    # The first round tries the commands. Those that fail move to the front, and are bisected.
    pending = lanes
    for bisection in range(BISECTIONS + 1):
        for i in range(pending):
            state = PredictedState(
                block.worst_gap[i], block.worst_speed[i], lead_speed, block.worst_held[i]
            )
            block.passed[i] = is_safe(block.trial[i], state, terms)
        if bisection == 0:
            pending = _gather_unsafe(block, lanes, vehicle)
            if pending == 0:
                return
            continue
        for i in range(pending):
            passed, trial = block.passed[i] > 0.0, block.trial[i]
            block.safe[i] = trial if passed else block.safe[i]
            block.unsafe[i] = block.unsafe[i] if passed else trial
            block.trial[i] = 0.5 * (block.safe[i] + block.unsafe[i])
    for i in range(pending):
        lane = int(block.origin[i])
        block.sent[slot, lane] = min(block.sent[slot, lane], block.safe[i])


def _gather_unsafe(block: Block, lanes: int, vehicle: Vehicle) -> int:
    """Returns how many there are, padded with repeats so as to fill whole vectors."""
    count = 0
    for i in range(lanes):
        if not block.passed[i]:
            block.origin[count] = i
            count += 1
    padded = min(-(-count // VECTOR) * VECTOR, lanes)
    for i in range(padded):
        source = int(block.origin[i]) if i < count else count - 1
        block.origin[i] = block.origin[min(i, count - 1)]
        block.worst_gap[i], block.worst_speed[i] = (
            block.worst_gap[source],
            block.worst_speed[source],
        )
        block.worst_held[i] = block.worst_held[source]
        block.safe[i], block.unsafe[i] = -vehicle.max_braking, vehicle.max_accel
        block.trial[i] = 0.5 * (block.safe[i] + block.unsafe[i])
    return padded


def _remember(block: Block, lanes: int, slot: int, model: Model) -> None:
    """Notes the most that the actuator may deliver for this step's command."""
    for i in range(lanes):
        block.lagging[i] = max(block.sent[slot, i], -model.vehicle.max_braking)
        block.bound[slot, i] = max(block.lagging[i], block.held[i])


def _move(block: Block, lanes: int, index: int, lead_travel: float, model: Model) -> None:
    """The plant's step. With a delay between whole steps, two commands share it."""
    if model.delay_rest > 0.0:
        _push(block, lanes, _slot(index, model.delay_steps + 1, model), model.delay_rest, model)
        for i in range(lanes):
            block.early_work[i] = _roll(block, i, model.delay_rest, model.paper_conventions, model)
    duration = model.step - model.delay_rest
    _push(block, lanes, _slot(index, model.delay_steps, model), duration, model)
    # Asked inside the loop, this would have every lane compute both rules.
    if model.paper_conventions:
        for i in range(lanes):
            _end_step(block, i, _roll(block, i, duration, True, model), lead_travel, model)
    else:
        for i in range(lanes):
            _end_step(block, i, _roll(block, i, duration, False, model), lead_travel, model)


def _push(block: Block, lanes: int, slot: int, duration: float, model: Model) -> None:
    """The traction and acceleration that the command in this slot brings about."""
    vehicle, plant = model.vehicle, model.plant
    if _is_lagged(vehicle):
        for i in range(lanes):
            hardest = -vehicle.max_braking - resistance(block.speed[i], vehicle)
            target = clip(block.sent[slot, i], hardest, vehicle.max_accel)
            block.actuator[i], delivered = actuator_response(
                block.actuator[i], target, duration, vehicle
            )
            block.traction[i], block.accel[i] = forces(delivered, block.speed[i], vehicle, plant)
    else:
        for i in range(lanes):
            delivered = block.sent[slot, i]
            block.traction[i], block.accel[i] = forces(delivered, block.speed[i], vehicle, plant)


def _roll(block: Block, i: int, duration: float, euler: bool, model: Model) -> float:
    """Moves one lane, and returns the work done."""
    if euler:
        distance, speed = euler_travel(block.speed[i], block.accel[i], duration, model.policy.v_max)
    else:
        distance, speed = travel(block.speed[i], block.accel[i], duration)
    block.speed[i] = speed
    block.gap[i] -= distance
    return block.traction[i] * distance


def _end_step(block: Block, i: int, work: float, lead_travel: float, model: Model) -> None:
    work += block.early_work[i]
    block.work[i] += max(work, model.plant.regeneration * work)
    block.gap[i] += lead_travel


def _note_gap(block: Block, lanes: int) -> None:
    for i in range(lanes):
        block.gap_sum[i] += block.gap[i]
        block.max_gap[i] = max(block.max_gap[i], block.gap[i])
        block.min_gap[i] = min(block.min_gap[i], block.gap[i])
        block.speed_before[i] = block.speed[i]


def _note_jerk(block: Block, lanes: int, later: bool) -> None:
    for i in range(lanes):
        change = block.speed[i] - block.speed_before[i]
        block.jerk_sum[i] += later * (change - block.speed_change[i]) ** 2
        block.speed_change[i] = change
