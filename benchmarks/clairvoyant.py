"""The least energy that we can find for a driver who knows the lead's whole future.

The problem is not convex, since work holds a difference of squared speeds. It is linearised about
the last answer and solved as a linear programme, within an ever smaller reach. The answer is a
local optimum: a drive that can be driven, and no proof that none is better.
"""

import numpy as np
from scipy import sparse
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import linprog

from safe_ccc.model.motion import largest_traction, resistance
from safe_ccc.safety.barrier import safe_distance_and_slopes
from safe_ccc.sim.result import Result
from safe_ccc_common.arrays import Array

STEPS_PER_KNOT = 5
IN_HAND = 0.25  # m, for the steps between two knots
REACHES = 4.0 * 0.75 ** np.arange(18)  # m/s
ROUGHNESS_PRICE = 0.5  # J/kg for each m/s² by which the acceleration changes


def plan(guide: Result, mean_gap: float, max_gap: float) -> Array:
    """A speed for each of the guide's steps. The search starts from the guide's drive.

    It ends no slower and no further back than the guide, or it would save by rolling out.
    """
    trace, settings = guide.trace, guide.setup.settings
    vehicle, barrier, time = settings.vehicle, settings.barrier, trace["time"]
    knots = np.unique(np.r_[0 : len(time) : STEPS_PER_KNOT, len(time) - 1])
    count, span = len(knots), np.diff(time[knots])
    lead_travel = np.diff(cumulative_trapezoid(trace["lead_speed"], time, initial=0)[knots])
    least_h = np.minimum(trace["h"][knots] - IN_HAND, IN_HAND)  # a run may start too close

    def pairs(first: Array, second: Array) -> sparse.csr_matrix:
        return sparse.diags([first, second], [0, 1], (len(first), len(first) + 1), format="csr")

    def drag_power(speeds: Array) -> Array:
        return np.array([speed * resistance(speed, vehicle) for speed in speeds])

    accel, ones = pairs(-1 / span, 1 / span), np.ones(count - 1)
    change, same = pairs(-ones[1:], ones[1:]) @ accel, sparse.identity
    # The unknowns, in order: speeds, gaps, work of traction, and |change of acceleration|.
    prices = np.r_[np.zeros(2 * count), ones, ROUGHNESS_PRICE * ones[1:]]
    no_more = sparse.csr_matrix((count - 1, 2 * count - 3))
    motion = sparse.hstack([pairs(span / 2, span / 2), pairs(-ones, ones), no_more])

    speed = trace["speed"][knots]
    for reach in REACHES:
        middle = (speed[:-1] + speed[1:]) / 2
        work = np.diff(speed**2) / 2 + span * drag_power(middle)
        drag_slope = span * (drag_power(middle + 0.01) - drag_power(middle - 0.01)) / 0.04
        work_slopes = pairs(drag_slope - speed[:-1], drag_slope + speed[1:])
        distance, distance_slope, _ = np.transpose(
            [
                safe_distance_and_slopes(own, lead, vehicle.max_braking, barrier)
                for own, lead in zip(speed, trace["lead_speed"][knots], strict=True)
            ]
        )
        safe_rows = [sparse.diags(distance_slope), -same(count), None, None]
        traction = [largest_traction(v, vehicle) - resistance(v, vehicle) for v in middle]
        rows, limits = zip(
            ([work_slopes, None, -same(count - 1), None], work_slopes @ speed - work),
            (safe_rows, distance_slope * speed - distance - barrier.margin - least_h),
            ([None, np.full((1, count), 1 / count), None, None], [mean_gap]),
            ([accel, None, None, None], traction),
            ([-accel, None, None, None], vehicle.max_braking * ones),
            ([change, None, None, -same(count - 2)], 0 * ones[1:]),
            ([-change, None, None, -same(count - 2)], 0 * ones[1:]),
            strict=True,
        )
        bounds = np.tile([0.0, np.inf], (len(prices), 1))
        speeds, gaps = bounds[:count], bounds[count : 2 * count]
        speeds[:] = np.clip(speed[:, None] + [-reach, reach], 0, settings.policy.v_max)
        speeds[0], speeds[-1, 0] = trace["speed"][0], trace["speed"][-1]
        gaps[:, 1] = max_gap - IN_HAND
        gaps[0], gaps[-1, 1] = trace["gap"][0], trace["gap"][-1]
        found = linprog(
            prices, sparse.bmat(rows), np.concatenate(limits), motion, lead_travel, bounds
        )
        if not found.success:
            raise RuntimeError(f"no plan for {guide.setup.traffic.name}: {found.message}")
        speed = found.x[:count]
    return np.interp(time, time[knots], speed)
