"""Drives a batch of candidate gains through the same traffic, with the vehicle's own step.

It agrees with the offline loop where sensors are ideal and the chain stays in range.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf, isfinite
from typing import Any, NamedTuple

import numpy as np

from safe_ccc.control.law import equilibrium_gap, new_law
from safe_ccc.control.standstill import within_reach
from safe_ccc.control.step import ControlState, control_step
from safe_ccc.model.dynamics import VehicleState, advance, send
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel, filter_model
from safe_ccc.safety.prediction import WorstCasePredictor, assume, measure_speed
from safe_ccc.safety.step import filter_step, observe_lane
from safe_ccc.tuning.compiling import records, run_compiled, thread_count
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import ORIGIN, step_time


class Course(NamedTuple):
    """Traffic as the searches see it: one row a step, with no holes, in SI units."""

    speeds: Array  # one column a vehicle, nearest first
    lead_accel: Array
    step: float
    start_speed: float
    start_gap: float  # NaN for each candidate's own equilibrium


class Scores(NamedTuple):
    """One value a candidate, in m, m/s and m/s³."""

    energy: Array  # kJ/kg
    mean_gap: Array
    max_gap: Array
    rms_jerk: Array
    min_gap: Array  # a collision, if not positive
    final_speed: Array


class Loop(NamedTuple):
    """What a closed loop holds beside its controller."""

    settings: Settings
    model: FilterModel
    memory: WorstCasePredictor
    vehicle: VehicleState


def drive(courses: Sequence[Course], settings: Settings, candidates: Sequence[Gains]) -> Scores:
    """Scores with one row a course and one column a candidate."""
    controllers = records([ControlState(new_law(gains)) for gains in candidates])
    scores = np.zeros((len(courses), len(candidates), len(Scores._fields)))
    jobs, threads = [], thread_count()
    for course, rows in zip(courses, scores, strict=True):
        gaps = np.array([start_gap(course, gains, settings) for gains in candidates])
        traffic = (
            heard_speeds(course, settings),
            np.array(course.lead_accel, float),
            _times(len(course.speeds), course.step),
        )
        shares = (np.array_split(table, threads) for table in (controllers.copy(), gaps, rows))
        for share in zip(*shares, strict=True):
            loop = np.repeat(_loop(settings, course.step), 2)
            loop["vehicle"]["speed"] = course.start_speed
            jobs.append((*share, loop, traffic))
    run_compiled(_drive_each, jobs)
    return Scores(*np.moveaxis(scores, 2, 0))


def start_gap(course: Course, gains: Gains, settings: Settings) -> float:
    """The course's first gap in m, or the candidate's steady one."""
    if isfinite(course.start_gap):
        return course.start_gap
    return equilibrium_gap(course.start_speed, gains, settings.policy)


def heard_speeds(course: Course, settings: Settings) -> Array:
    """The speeds as the controller passes them to the law."""
    speeds = np.array(course.speeds, float, order="C")
    if not settings.timing.paper_conventions:
        for row in np.flatnonzero(speeds[:, 0] < 3.0):
            speeds[row] = [within_reach(speed, speeds[row, 0]) for speed in speeds[row].tolist()]
    return speeds


def _drive_each(controllers: Any, gaps: Array, scores: Array, loops: Any, traffic: Any) -> None:
    for candidate in range(len(controllers)):
        loops[1] = loops[0]
        controller, gap = controllers[candidate], gaps[candidate]
        _drive_one(controller, gap, scores[candidate], loops[1], traffic)


def _drive_one(
    controller: ControlState, gap: float, score: Array, loop: Loop, traffic: Any
) -> None:
    speeds, lead_accel, times = traffic
    settings, model, memory, vehicle = loop.settings, loop.model, loop.memory, loop.vehicle
    step, steps, lead_position = model.period, len(speeds) - 1, gap
    energy = gap_sum = max_gap = jerk_sum = change = elapsed = 0.0
    min_gap = inf
    assume(memory, vehicle.time, 0.0)
    for index in range(steps):
        now, speed, lead_speed = vehicle.time, vehicle.speed, speeds[index, 0]
        gap = lead_position - vehicle.position
        desired = control_step(controller, elapsed, speed, gap, speeds[index], settings)
        measure_speed(memory, now, speed, model)
        observe_lane(memory, now, gap, lead_speed, settings)
        send(vehicle, now, filter_step(memory, now, desired, lead_accel[index], model)[0], settings)
        work = advance(vehicle, times[index + 1], settings)

        elapsed = vehicle.time - now
        lead_then = lead_speed if settings.timing.paper_conventions else speeds[index + 1, 0]
        lead_position += 0.5 * (lead_speed + lead_then) * elapsed
        energy += max(work, settings.plant.regeneration * work)
        gap_sum, max_gap, min_gap = gap_sum + gap, max(max_gap, gap), min(min_gap, gap)
        jerk_sum += (index > 0) * (vehicle.speed - speed - change) ** 2
        change = vehicle.speed - speed
    jerk = (jerk_sum / max(steps - 1, 1)) ** 0.5 / step**2
    figures = energy / 1000, gap_sum / steps, max_gap, jerk, min_gap, vehicle.speed
    for place in range(len(figures)):
        score[place] = figures[place]


@lru_cache(maxsize=128)
def _times(count: int, step: float) -> Array:
    return np.array([step_time(index, step) for index in range(count)])


@lru_cache(maxsize=8)
def _loop(settings: Settings, step: float) -> np.ndarray:
    vehicle = VehicleState(ORIGIN, 0.0)
    return records([Loop(settings, filter_model(settings, step), WorstCasePredictor(), vehicle)])
