"""One step of the controller, as the node, Cruise and the compiled searches all make it."""

from dataclasses import dataclass, field
from math import inf

from safe_ccc.control.grade import GradeObserver, observe_grade, response_time
from safe_ccc.control.law import BRISK, LARGEST_SURPLUS, MEMORY_TIME, coasting_law, plain_law
from safe_ccc.control.manoeuvres import (
    TOUCHDOWN,
    approach_bound,
    barrier_bound,
    lead_stops_in,
    set_speed_bound,
    sight_bound,
    stopping,
    within_authority,
    within_wave,
)
from safe_ccc.control.scene import Scene
from safe_ccc.control.spacing import barrier_gap, cleared_gap, slope_of
from safe_ccc.control.standstill import holding_command, release_gap
from safe_ccc.control.transfer import BumplessTransfer, fade, start_transfer
from safe_ccc.model.motion import clip, lag_share, resistance, travel
from safe_ccc.parameters.gains import Gains, fit_weights, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel

STOP_EASE = 1.5  # 1/s; a planned stop has its own margin, and needs little easing off
REACTION = 0.3  # s that the controller's own smoothing adds to the vehicle's delay
URGENT = 0.7  # share of comfort_braking
AT_REST = 0.03  # m/s


@dataclass(slots=True)
class ControlState:
    """The gains in force, and what the controller remembers. Accelerations are in m/s²."""

    gains: Gains = field(default_factory=Gains)
    plain: bool = True  # the paper's law, with no manners
    started: bool = False
    new_lead: bool = False  # since the last step
    reconfigured: bool = False
    followed: bool = True  # the last command is what drove the vehicle
    at_barrier: bool = False  # so close that the filter may have replaced it
    accel: float = 0.0  # the last command
    raw: float = 0.0  # the law's part of it
    surplus: float = 0.0  # m by which the gap has lately exceeded the steady one
    release_gap: float = 0.0  # m at which the standstill hold ends; 0 while it is off
    held_for: float = 0.0  # s
    transfer: BumplessTransfer = field(default_factory=BumplessTransfer)
    grade: GradeObserver = field(default_factory=GradeObserver)


def with_gains(state: ControlState, gains: Gains) -> ControlState:
    """Puts these gains in force, and returns the state."""
    state.gains = gains._replace(brake_beta=fit_weights(gains.brake_beta, len(gains.beta)))
    state.plain = is_plain(gains)
    return state


def control_step(
    state: ControlState,
    elapsed: float,
    speed: float,
    gap: float,
    scene: Scene,
    settings: Settings,
    model: FilterModel,
) -> float:
    """The desired acceleration, `elapsed` s after the last. A clear lane has an infinite gap."""
    comfort, d_st = settings.comfort, settings.policy.d_st
    if not state.plain:
        followed = state.followed and state.started and not state.at_barrier
        observe_grade(state.grade, elapsed, speed, state.accel, followed, settings.vehicle)
    if not settings.timing.paper_conventions:
        was_holding, lead = state.release_gap > 0.0, scene.speeds[0] if gap < inf else inf
        state.release_gap = release_gap(state.release_gap, gap, speed, lead, d_st)
        if was_holding and state.release_gap == 0.0:
            state.accel, state.reconfigured = 0.0, state.plain
    state.held_for = state.held_for + elapsed if state.release_gap > 0.0 else 0.0
    if state.release_gap > 0.0:
        accel = _held(state, elapsed, speed, comfort.comfort_jerk)
    elif state.plain:
        accel = plain_law(state.gains, gap, speed, scene, settings.policy)
        accel = clip(accel, -comfort.comfort_braking, comfort.comfort_accel)
        accel = _blended(state, accel, elapsed, settings)
    else:
        accel = _with_manners(state, elapsed, speed, gap, scene, settings, model)
    state.accel, state.started = clip(accel, -comfort.comfort_braking, comfort.comfort_accel), True
    return state.accel


def _with_manners(
    state: ControlState,
    elapsed: float,
    speed: float,
    gap: float,
    scene: Scene,
    settings: Settings,
    model: FilterModel,
) -> float:
    """Our law, smoothed and within the manoeuvres' bounds, less the grade's own acceleration."""
    gains, comfort, disturbance = state.gains, settings.comfort, state.grade.disturbance
    cruise = set_speed_bound(speed, settings.policy.v_max)
    if gap < inf:
        wanted, lowest, highest = _following(state, elapsed, speed, gap, scene, settings, model)
    else:
        sight = sight_bound(settings.reach.radar_range, speed, scene.age, model)
        wanted, lowest, highest, state.at_barrier = min(sight, BRISK), -inf, inf, sight < 0.0
    wanted = min(wanted, cruise) - disturbance
    lowest, highest = (
        min(lowest, cruise) - disturbance,
        min(highest, max(cruise, 0.0)) - disturbance,
    )
    wanted = clip(wanted, -comfort.comfort_braking, comfort.comfort_accel)
    wanted, last = _blended(state, wanted, elapsed, settings), state.accel
    if not state.started:
        elapsed = settings.timing.step
    change = (wanted - last) * lag_share(elapsed, gains.smoothing)
    if gains.jerk_limit > 0.0:
        change = clip(change, -gains.jerk_limit * elapsed, gains.jerk_limit * elapsed)
    # The hard bounds are not smoothed, and set in twice as fast near the comfort limit.
    most = (1.0 + (highest < -URGENT * comfort.comfort_braking)) * comfort.comfort_jerk * elapsed
    return min(max(last + change, min(lowest, last + most)), max(highest, last - most))


def _following(
    state: ControlState,
    elapsed: float,
    speed: float,
    gap: float,
    scene: Scene,
    settings: Settings,
    model: FilterModel,
) -> tuple[float, float, float]:
    """The net acceleration wanted behind a lead, and its hard lower and upper bound."""
    gains, policy, grade, lead = state.gains, settings.policy, state.grade, scene.speeds[0]
    steady = cleared_gap(lead, scene.barrier_gap, gains, policy)
    slope = slope_of(gains.kappa, policy)
    room = gap - steady + lead / slope
    # Coasting biases the gap either way. A time gap that the driver has set needs no such memory.
    surplus = clip(room - speed / slope, -LARGEST_SURPLUS, LARGEST_SURPLUS)
    state.surplus += (surplus - state.surplus) * elapsed / MEMORY_TIME
    state.surplus *= policy.time_gap == 0.0
    coasting = min(grade.disturbance, 0.0) - resistance(speed, settings.vehicle)
    demand = coasting_law(gains, room, state.surplus, speed, coasting, scene, policy)
    needed, needed_slope = barrier_gap(speed, lead, scene.age, model)
    state.at_barrier, response = gap < needed, response_time(settings.vehicle)

    lead_travel = lead_stops_in(scene)
    if lead_travel < inf:
        distance, speed_then = travel(speed, grade.acting + grade.disturbance, response)
        stop = stopping(room + lead_travel - distance, speed_then, max(demand.radar, coasting))
        stop = min(stop, barrier_bound(STOP_EASE, gap - needed, needed_slope, lead - speed))
        return stop, stop, stop
    approach = approach_bound(gap - steady, speed, scene)
    wanted = within_authority(demand, approach, gap, steady, speed, scene)
    wanted = within_wave(wanted, gap, steady, speed, scene)
    ease = gains.ease / (REACTION + response + scene.age)  # the later it acts, the sooner it must
    return wanted, -inf, barrier_bound(ease, gap - needed, needed_slope, lead - speed)


def _blended(state: ControlState, accel: float, elapsed: float, settings: Settings) -> float:
    if state.started and state.new_lead:
        # More room is taken up gently, but a vehicle that cuts in is answered at once.
        start_transfer(state.transfer, min(state.accel - accel, 0.0))
    elif state.started and state.reconfigured:
        start_transfer(state.transfer, state.accel - accel)
    state.raw, state.reconfigured = accel, False
    return accel + fade(state.transfer, elapsed / settings.policy.blend_time)


def _held(state: ControlState, elapsed: float, speed: float, jerk: float) -> float:
    if state.plain or speed <= AT_REST:
        return holding_command(state.accel, jerk, elapsed)
    # The wheels stop under light braking, which firms up slowly in case it is not enough.
    touchdown = -TOUCHDOWN - 0.15 * state.held_for - state.grade.disturbance
    return clip(touchdown, state.accel - jerk * elapsed, state.accel + jerk * elapsed)
