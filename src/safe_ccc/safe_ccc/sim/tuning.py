"""The searches for gains, on recorded traffic."""

from collections.abc import Sequence

import numpy as np

from safe_ccc.parameters.gains import Gains, fit_to_chain
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.batch import (
    Course,
    Scores,
    drive,
)
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc.tuning.search import Tuned, search_courses
from v2v_sim.recordings.seating import Traffic


def search(
    traffics: Sequence[Traffic],
    settings: Settings,
    method: str,
    *,
    continuous: bool = False,
    limits: Limits = USUAL_LIMITS,
) -> Tuned:
    """The best gains for as many vehicles ahead as settings.gains.beta has values."""
    courses = [course_of(traffic, len(settings.gains.beta)) for traffic in traffics]
    return search_courses(courses, settings, method, continuous=continuous, limits=limits)


def evaluate(traffic: Traffic, settings: Settings, candidates: Sequence[Gains]) -> Scores:
    """Drives each candidate through the traffic."""
    count = max(len(gains.beta) for gains in candidates)
    fitted = [fit_to_chain(gains, count, settings.policy.acc_beta) for gains in candidates]
    return Scores(*(table[0] for table in drive([course_of(traffic, count)], settings, fitted)))


def course_of(traffic: Traffic, count: int) -> Course:
    """The nearest vehicles that are heard. The farthest stands in for those that are not."""
    silent = np.isnan(traffic.speed)
    heard_first = np.argsort(silent, axis=1, kind="stable")
    places = np.minimum(np.arange(count), (~silent).sum(axis=1, keepdims=True) - 1)
    speeds = np.take_along_axis(traffic.speed, np.take_along_axis(heard_first, places, 1), 1)
    lead_accel = np.nan_to_num(traffic.acceleration[:, 0])
    return Course(speeds, lead_accel, traffic.step, traffic.start_speed, traffic.start_gap)
