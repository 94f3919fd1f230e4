"""The searches for gains, on recorded traffic."""

from collections.abc import Sequence
from math import inf

import numpy as np

from safe_ccc.control.fusion import Member, padded
from safe_ccc.cruise import Cruise
from safe_ccc.parameters.gains import Gains, fit_to_chain, is_plain
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.identity import is_another_object
from safe_ccc.sim.loop import run
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc.tuning.batch import Scores, drive
from safe_ccc.tuning.course import Course, Sensed
from safe_ccc.tuning.limits import USUAL_LIMITS, Limits
from safe_ccc.tuning.search import Tuned, search_courses
from safe_ccc_common.signals import NO_DATA, ORIGIN, RadarReading
from v2v_sim.recordings.seating import Traffic
from v2v_sim.world.sensors import Measurements


def search(
    traffics: Sequence[Traffic],
    settings: Settings,
    method: str,
    *,
    continuous: bool = False,
    limits: Limits = USUAL_LIMITS,
    present: Gains | None = None,
) -> Tuned:
    """The best gains for as many vehicles ahead as settings.gains.beta has values.

    With the usual limits, the energy method returns the `present` gains unless others need less
    energy in the full closed loop.
    """
    settings = _any_law(settings)
    if method != "energy":
        plain = [_plain_course(traffic, settings) for traffic in traffics]
        return search_courses(plain, settings, method, continuous=continuous)
    start = settings._replace(gains=present or settings.gains)
    courses, before = zip(*(sensed_course(traffic, start) for traffic in traffics), strict=True)
    found = search_courses(courses, settings, method, limits=limits, present=present)
    if present is None:
        return found
    after = [run(_fixed(traffic, settings._replace(gains=found.gains))) for traffic in traffics]
    cost, present_cost = (
        float(np.mean([result.summary["energy_kj_per_kg"] for result in results]))
        for results in (after, before)
    )
    if limits == USUAL_LIMITS and (
        cost > present_cost or any(r.summary["collision"] for r in after)
    ):
        return found._replace(gains=present, cost=present_cost)
    return found._replace(cost=cost)


def evaluate(traffic: Traffic, settings: Settings, candidates: Sequence[Gains]) -> Scores:
    """Drives each candidate through the traffic, in the searches' own loop."""
    count, settings = max(len(gains.beta) for gains in candidates), _any_law(settings)
    fitted = [fit_to_chain(gains, count, settings.policy.acc_beta) for gains in candidates]
    first = settings._replace(gains=fitted[0])
    plain = all(map(is_plain, fitted))
    course = _plain_course(traffic, first) if plain else sensed_course(traffic, first)[0]
    return Scores(*(table[0] for table in drive([course], settings, fitted)))


def course_of(traffic: Traffic, count: int) -> Course:
    """The nearest vehicles that are heard. The farthest stands in for those that are not."""
    silent = np.isnan(traffic.speed)
    heard_first = np.argsort(silent, axis=1, kind="stable")
    places = np.minimum(np.arange(count), (~silent).sum(axis=1, keepdims=True) - 1)
    speeds = np.take_along_axis(traffic.speed, np.take_along_axis(heard_first, places, 1), 1)
    lead_accel = np.nan_to_num(traffic.acceleration[:, 0])
    return Course(speeds, lead_accel, traffic.step, traffic.start_speed, traffic.start_gap)


def sensed_course(traffic: Traffic, settings: Settings) -> tuple[Course, Result]:
    """The traffic as the sensors report it on a drive with the settings' gains, and that drive.

    The drive decides who is ahead, which messages are lost or late, and what the noise is.
    """
    count, setup = len(settings.gains.beta), _fixed(traffic, settings)
    rows, reading, last_speed = [], RadarReading(ORIGIN), traffic.start_speed

    def note(position: float, measured: Measurements, cruise: Cruise) -> None:
        nonlocal reading, last_speed
        now, gap = measured.radar.stamp, measured.true_gap
        reading = measured.radar if measured.radar.status != NO_DATA else reading
        # Another candidate may be close enough to see a lead that is beyond the radar's range.
        unseen = (
            Member(gap, measured.true_lead_speed, 0) if gap < inf else Member(0.0, last_speed, 0)
        )
        distances, speeds, ids = zip(*padded(cruise.chain or [unseen], count), strict=True)
        last_speed = speeds[0]  # held over a clear lane, where a jump would distort the spectrum
        error = distances[0] - gap if gap < inf else 0.0
        age = min(now - reading.stamp + reading.latency, settings.radar.radar_latency + 0.3)
        row = position + gap, error, max(age, 0.0), reading.lead_acceleration
        rows.append((*row, *speeds, *distances, *ids))

    result = run(setup, on_step=note)
    table = np.array([*rows, rows[-1]])
    position, error, age, lead_accel = table[:, :4].T
    speeds, distances, ids = np.split(table[:, 4:], 3, axis=1)
    entry = np.full((len(table), 2), np.nan)
    unexplained = np.diff(position.clip(max=1e12)) - speeds[:-1, 0] * traffic.step
    step, barrier = traffic.step, settings.barrier
    jumps = 1 + np.flatnonzero(
        [is_another_object(m, 0.0, step, barrier) for m in unexplained.tolist()]
    )
    entry[jumps] = np.column_stack([result.trace["gap"][jumps], result.trace["speed"][jumps]])
    sensed = Sensed(
        position - setup.start_gap, error, age, distances - distances[:, :1], ids, entry
    )
    course = Course(
        speeds, lead_accel, traffic.step, traffic.start_speed, traffic.start_gap, sensed
    )
    return course, result


def _plain_course(traffic: Traffic, settings: Settings) -> Course:
    """The plain law needs only the nearest speeds, so no drive is made unless the chain changes."""
    if traffic.occupants is None:
        return course_of(traffic, len(settings.gains.beta))
    return sensed_course(traffic, settings.updated({"sender_choice": "nearest"}))[0]


def _any_law(settings: Settings) -> Settings:
    """A search tries gains of either law, and they say themselves which that is."""
    return settings._replace(policy=settings.policy._replace(law="auto"))


def _fixed(traffic: Traffic, settings: Settings) -> Setup:
    return Setup(traffic, settings._replace(retuning=settings.retuning._replace(retune=False)))
