"""Traffic in the form that the searches drive through."""

from functools import lru_cache
from math import isfinite
from typing import NamedTuple

import numpy as np

from safe_ccc.control.spacing import steady_gap
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import step_time

USUAL_SPACING, USUAL_HEADWAY = 10.0, 1.3  # m and s between vehicles whose distances are not known


class Course(NamedTuple):
    """Traffic as the searches see it: one row a step, with no holes, in SI units."""

    speeds: Array  # as sensed; one column for each β, the lead's first
    lead_accel: Array
    step: float
    start_speed: float
    start_gap: float  # NaN for each candidate's own steady gap
    sensed: "Sensed | None" = None  # None for ideal sensors, one lead and usual distances
    settling: float = 0.0  # s before which the slowest and fastest speed are not noted

    @property
    def has_one_lead(self) -> bool:
        """Whether the same vehicle leads throughout."""
        return self.sensed is None or bool(
            np.isfinite(self.sensed.travel).all() and np.isnan(self.sensed.entry).all()
        )

    def without_v2v(self) -> "Course":
        """The same traffic, in which the lead stands in for every sender."""
        lead = [0] * self.speeds.shape[1]
        sensed = self.sensed and self.sensed._replace(ids=self.sensed.ids[:, lead])
        return self._replace(speeds=self.speeds[:, lead], sensed=sensed)


class Sensed(NamedTuple):
    """What a course has beside its speeds."""

    travel: Array  # of the true lead since the start; infinite while there is none
    gap_error: Array  # of the radar
    age: Array  # of the radar's reading
    beyond: Array  # one column for each β: the distance from the lead
    ids: Array  # likewise
    entry: Array  # the gap and our speed at which a new lead appeared on one drive; else NaN


def start_gap(course: Course, gains: Gains, settings: Settings) -> float:
    """The course's first gap in m, or the candidate's steady one."""
    if isfinite(course.start_gap):
        return course.start_gap
    return steady_gap(course.start_speed, gains, settings)


def ideally_sensed(course: Course, settings: Settings) -> Sensed:
    """One lead throughout. A column that repeats the one before it is a stand-in."""
    speeds, lead = course.speeds, course.speeds[:, 0]
    mean = lead[:-1] if settings.timing.paper_conventions else (lead[:-1] + lead[1:]) / 2
    travel = np.append(0.0, np.cumsum(mean * np.diff(step_times(len(lead), course.step))))
    ids = np.append(0.0, np.cumsum((speeds[:, 1:] != speeds[:, :-1]).any(axis=0)))
    beyond = np.outer(USUAL_SPACING + USUAL_HEADWAY * lead, ids)
    age = np.full(len(lead), settings.radar.radar_latency)
    return Sensed(
        travel,
        np.zeros(len(lead)),
        age,
        beyond,
        np.tile(ids, (len(lead), 1)),
        np.full((len(lead), 2), np.nan),
    )


@lru_cache(maxsize=128)
def step_times(count: int, step: float) -> Array:
    """The stamps in s of this many steps, exactly as the offline loop has them."""
    return np.array([step_time(index, step) for index in range(count)])
