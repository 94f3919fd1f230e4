"""The everyday cases with speed limits on the road ahead. Speeds are in m/s, and places in m."""

from math import inf, sqrt

import numpy as np

from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios import comfort
from safe_ccc.sim.scenarios.allowances import Allowances
from safe_ccc.sim.scenarios.comfort import Limit
from safe_ccc.sim.scenarios.script import Car, Scenario, steady
from safe_ccc.sim.setup import SIGHT
from safe_ccc_common.arrays import Array
from safe_ccc_common.signals import SpeedLimit

SIGN = SIGHT + 100.0  # from the start
EVEN_ENOUGH = 0.85  # m/s²; no case starts faster than this can slow it within sight


def slow_zone(
    allow: Allowances, speed: float = 25, share: float = 0.55, length: float = 150
) -> Scenario:
    """On a clear road, a limit of this share of the speed holds for `length`."""
    limit = share * speed

    def excess(run: Result) -> float:
        inside = np.abs(_places(run) - SIGN - length / 2) < length / 2
        return run.trace["speed"][inside].max(initial=0.0) - limit

    return _on_a_clear_road(
        f"At {speed:.3g} m/s, a limit of {limit:.3g} m/s comes up and holds for {length:.0f} m.",
        allow,
        speed,
        (SIGN + length) / limit + 10,
        [SpeedLimit(SIGN, limit), SpeedLimit(SIGN + length, inf)],
        Limit("speed over the limit", "m/s", 0.3, excess),
        Limit("speed under it", "m/s", 0.7, lambda run: limit - run.trace["speed"].min()),
    )


def stop_line(allow: Allowances, speed: float = 16) -> Scenario:
    """On a clear road, a stop line comes up."""
    speed = min(speed, sqrt(2 * EVEN_ENOUGH * SIGHT))
    return _on_a_clear_road(
        f"At {speed:.3g} m/s, a stop line comes up.",
        allow,
        speed,
        SIGN / speed + 50,
        [SpeedLimit(SIGN, 0.0)],
        Limit("beyond the line", "m", 0.0, lambda run: run.distance - SIGN),
        Limit("short of it", "m", 2.0, lambda run: SIGN - run.distance),
        Limit("last speed", "m/s", 0.0, lambda run: run.end_speed),
    )


def _on_a_clear_road(
    description: str,
    allow: Allowances,
    speed: float,
    duration: float,
    signs: list[SpeedLimit],
    *limits: Limit,
) -> Scenario:
    out_of_range = Car(2 * allow.settings.reach.radar_range, steady(speed))
    gentle = comfort.braking(1.2 + allow.stray_braking(speed)), comfort.jerk(3.0)
    return Scenario(
        "",
        description,
        speed,
        [out_of_range],
        duration,
        {"v_max": speed},
        expectations=[*limits, *gentle],
        limits=signs,
    )


def _places(run: Result) -> Array:
    return np.asarray(np.cumsum(run.trace["speed"]) * run.setup.settings.timing.step)
