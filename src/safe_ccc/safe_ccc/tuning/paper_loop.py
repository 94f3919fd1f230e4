"""The paper's own simulation for thousands of β at once, as loops that the compiler vectorises."""

from typing import Any

import numpy as np

from safe_ccc.control.law import gap_term, speed_term
from safe_ccc.control.spacing import slope_of
from safe_ccc.model.motion import clip, euler_travel, forces
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import paper_limit
from safe_ccc.tuning.compiling import run_compiled
from safe_ccc.tuning.course import Course, start_gap
from safe_ccc_common.arrays import Array

WIDTH = 512  # candidates at a time, whose state then fits the first-level cache


def is_paper_loop(settings: Settings) -> bool:
    """Whether the vehicle has no memory but its gap and speed, as in the paper."""
    vehicle, kind = settings.vehicle, settings.filter.filter
    instant = not (vehicle.delay or vehicle.actuator_lag or vehicle.brake_buildup)
    return settings.timing.paper_conventions and instant and kind != "sampled"


def paper_energies(course: Course, settings: Settings, beta: Array) -> Array:
    """The energy in kJ/kg of the plain law, for each row of β."""
    gap = start_gap(course, Gains(kappa=settings.gains.kappa), settings)
    traffic = np.array(course.speeds, float, order="C"), np.array(course.lead_accel, float)
    groups = settings.vehicle, settings.plant, settings.policy, settings.comfort, settings.barrier
    alpha, slope = settings.gains.alpha, slope_of(settings.gains.kappa, settings.policy)
    scalars = float(alpha), float(slope), float(course.step), settings.filter.filter == "paper"
    shared = *traffic, tuple(map(_as_floats, groups)), scalars
    shares = np.split(beta, range(WIDTH, len(beta), WIDTH))
    start = [[gap], [course.start_speed], [0.0], [0.0]]
    jobs = [(np.array(s.T, order="C"), np.repeat(start, len(s), axis=1), *shared) for s in shares]
    run_compiled(_drive_all, jobs)
    return np.concatenate([state[2] for _, state, *_ in jobs]) / 1000


def _as_floats(group: Any) -> Any:
    """A tuple stays in registers, where a record would not. The loop reads no text."""
    return group._make(0.0 if isinstance(value, str) else float(value) for value in group)


def _drive_all(
    beta: Array, state: Array, speeds: Array, lead_accel: Array, groups: Any, scalars: Any
) -> None:
    gap, speed, work, command = state[0], state[1], state[2], state[3]
    vehicle, plant, policy, comfort, barrier = groups
    alpha, slope, step, filtered = scalars
    for index in range(len(speeds) - 1):
        lead = speeds[index, 0]
        for i in range(len(gap)):
            command[i] = gap_term(alpha, slope, gap[i] - policy.d_st, speed[i], policy)
        for place in range(len(beta)):
            weights, other = beta[place], speeds[index, place]
            for i in range(len(gap)):
                command[i] += speed_term(weights[i], other, speed[i], policy)
        known = lead_accel[index]
        for i in range(len(gap)):
            wanted = clip(command[i], -comfort.comfort_braking, comfort.comfort_accel)
            limit = paper_limit(gap[i], speed[i], lead, known, vehicle.max_braking, barrier)
            command[i] = min(wanted, limit) if filtered else wanted
        for i in range(len(gap)):
            traction, accel = forces(command[i], speed[i], vehicle, plant)
            distance, speed[i] = euler_travel(speed[i], accel, step, policy.v_max)
            gap[i] += lead * step - distance
            work[i] += max(traction, plant.regeneration * traction) * distance
