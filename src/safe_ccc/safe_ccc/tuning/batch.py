"""Drives a batch of candidate gains through the same traffic, with the vehicle's own step.

It agrees with the offline loop while the lead stays in range and no input fails.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from safe_ccc.control.lead import LeadEstimate, estimate_lead
from safe_ccc.control.preview import Preview, look_ahead
from safe_ccc.control.road_ahead import RoadAhead
from safe_ccc.control.state import ControlState, with_gains
from safe_ccc.control.step import control_step
from safe_ccc.model.dynamics import VehicleState, advance, send
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel, filter_model
from safe_ccc.safety.prediction import WorstCasePredictor, assume, measure_speed
from safe_ccc.safety.step import filter_step, observe_lane
from safe_ccc.tuning.compiling import has_numba, records, run_compiled, thread_count
from safe_ccc.tuning.course import (
    Course,
    ideally_sensed,
    start_gap,
    step_times,
)
from safe_ccc_common.arrays import Array
from safe_ccc_common.cut_in import entry_gap
from safe_ccc_common.signals import ORIGIN

WIDTH = 32  # candidates that share one pass over the traffic, and fit the first-level cache


class Scores(NamedTuple):
    """One value a candidate, in m, m/s and m/s³."""

    energy: Array  # kJ/kg
    mean_gap: Array
    max_gap: Array
    rms_jerk: Array
    min_gap: Array  # a collision, if not positive
    final_speed: Array
    slowest: Array
    fastest: Array
    filtered: Array  # share of the time


class Shared(NamedTuple):
    """What all candidates on one course have in common."""

    settings: Settings
    model: FilterModel
    lead: LeadEstimate
    preview: Preview
    road: RoadAhead


@dataclass(slots=True)
class Candidate:
    """One closed loop, and its running totals."""

    control: ControlState
    start_gap: float = 0.0
    energy: float = 0.0
    gap_sum: float = 0.0
    gap_count: float = 0.0
    max_gap: float = 0.0
    min_gap: float = inf
    jerk_sum: float = 0.0
    change: float = 0.0  # of the speed in the last step
    final_speed: float = 0.0
    slowest: float = inf
    fastest: float = 0.0
    filtered: float = 0.0


class Plant(NamedTuple):
    """The large parts of a closed loop, which start alike for all candidates."""

    memory: WorstCasePredictor
    vehicle: VehicleState


def drive(courses: Sequence[Course], settings: Settings, candidates: Sequence[Gains]) -> Scores:
    """Scores with one row a course and one column a candidate."""
    loops = _drive_compiled if has_numba() else _drive_interpreted
    gaps = [[start_gap(course, gains, settings) for gains in candidates] for course in courses]
    fresh = [Candidate(with_gains(ControlState(), gains, settings.policy)) for gains in candidates]
    totals = loops(courses, settings, fresh, gaps)
    steps = np.array([[len(course.speeds) - 1] for course in courses])
    step = np.array([[course.step] for course in courses])
    return Scores(
        totals["energy"] / 1000,
        totals["gap_sum"] / np.maximum(totals["gap_count"], 1),
        totals["max_gap"],
        np.sqrt(totals["jerk_sum"] / np.maximum(steps - 1, 1)) / step**2,
        totals["min_gap"],
        totals["final_speed"],
        totals["slowest"],
        totals["fastest"],
        totals["filtered"] / steps,
    )


def _traffic(course: Course, settings: Settings) -> Any:
    sensed = course.sensed or ideally_sensed(course, settings)
    tables = step_times(len(course.speeds), course.step), course.speeds, course.lead_accel, *sensed
    scalars = float(course.start_speed), ORIGIN + course.settling
    return *(np.require(table, float, ["C", "W"]) for table in tables), *scalars


def _drive_compiled(
    courses: Sequence[Course], settings: Settings, fresh: list[Candidate], gaps: Any
) -> np.ndarray:
    loops = np.tile(records(fresh), (len(courses), 1))
    loops["start_gap"] = gaps
    width = min(-(-len(fresh) // thread_count()), WIDTH)
    jobs = []
    for course, row in zip(courses, loops, strict=True):
        shared = *_blank_records(settings, course.step), _traffic(course, settings)
        jobs += [(row[first : first + width], *shared) for first in range(0, len(row), width)]
    run_compiled(_drive_records, jobs)
    return loops


def _drive_records(loops: Any, shared: Any, plant: Any, traffic: Any) -> None:
    plants = np.empty(len(loops), plant.dtype)
    for i in range(len(loops)):
        plants[i] = plant[0]
    _drive_all(loops, shared.copy()[0], plants, traffic)


def _drive_interpreted(
    courses: Sequence[Course], settings: Settings, fresh: list[Candidate], gaps: Any
) -> np.ndarray:
    rows = []
    for course, starts in zip(courses, gaps, strict=True):
        loops = [
            replace(deepcopy(loop), start_gap=gap) for loop, gap in zip(fresh, starts, strict=True)
        ]
        traffic = [np.asarray(table).tolist() for table in _traffic(course, settings)]
        _drive_all(loops, _shared(settings, course.step), [_plant() for _ in loops], traffic)
        rows.append(records(loops))
    return np.array(rows)


def _drive_all(loops: Any, shared: Shared, plants: Any, traffic: Any) -> None:
    times, speeds, lead_accel, travel, gap_error, ages, beyond, ids, entry, start, settled = traffic
    settings, model, lead, preview = shared.settings, shared.model, shared.lead, shared.preview
    for i in range(len(loops)):
        plants[i].vehicle.speed = start
    for index in range(len(times) - 1):
        now, age, before = times[index], ages[index], max(index - 1, 0)
        elapsed, lead_speed, chain = now - times[before], speeds[index][0], speeds[index]
        # Only the gap differs between the candidates, so they share the rest of the estimate.
        lead.gap = travel[before] if index > 0 else inf
        estimate_lead(
            lead, elapsed, travel[index], lead_speed, age, ids[index][0] != ids[before][0]
        )
        if travel[index] < inf:
            count = len(chain)
            look_ahead(preview, elapsed, lead, chain, beyond[index], ids[index], count, settings)
        else:
            preview.count = 0
        entry_at, entry_speed = entry[index][0], entry[index][1]
        for i in range(len(loops)):
            loop, memory, vehicle = loops[i], plants[i].memory, plants[i].vehicle
            speed, gap = vehicle.speed, loop.start_gap + travel[index] - vehicle.position
            if entry_at < inf:
                shift = entry_gap(gap, speed, lead_speed, entry_at, entry_speed) - gap
                loop.start_gap, gap = loop.start_gap + shift, gap + shift
            seen = gap + gap_error[index] if gap <= settings.reach.radar_range else inf
            lead.gap, control = seen, loop.control
            desired = control_step(
                control, elapsed, speed, lead, preview, shared.road, settings, model
            )
            measure_speed(memory, now, speed, model)
            observe_lane(memory, now - age, seen - (lead_speed - speed) * age, lead_speed, settings)
            accel = filter_step(memory, now, desired, lead_accel[index], model)[0]
            control.sent = accel
            send(vehicle, now, accel, settings)
            work = advance(vehicle, times[index + 1], settings)

            loop.energy += max(work, settings.plant.regeneration * work)
            loop.filtered += accel < desired
            loop.jerk_sum += (index > 0) * (vehicle.speed - speed - loop.change) ** 2
            loop.change, loop.final_speed = vehicle.speed - speed, vehicle.speed
            if gap < inf:
                loop.gap_sum, loop.gap_count = loop.gap_sum + gap, loop.gap_count + 1
                loop.max_gap, loop.min_gap = max(loop.max_gap, gap), min(loop.min_gap, gap)
            if now >= settled:
                loop.slowest, loop.fastest = min(loop.slowest, speed), max(loop.fastest, speed)


def _shared(settings: Settings, step: float) -> Shared:
    settings = settings._replace(timing=settings.timing._replace(step=step))
    return Shared(settings, filter_model(settings, step), LeadEstimate(), Preview(), RoadAhead())


def _plant() -> Plant:
    memory = WorstCasePredictor()
    assume(memory, ORIGIN, 0.0)
    return Plant(memory, VehicleState(ORIGIN, 0.0))


@lru_cache(maxsize=16)
def _blank_records(settings: Settings, step: float) -> tuple[np.ndarray, np.ndarray]:
    return records([_shared(settings, step)]), records([_plant()])
