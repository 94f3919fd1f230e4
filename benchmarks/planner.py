"""Prints what is left of the saving beside a planner, and what coasting to a limit saves.

./ccc exec python benchmarks/planner.py [RECORDING...]

The planner is a driver who follows by the intelligent driver model (IDM).
"""

import argparse
from collections.abc import Callable, Sequence
from itertools import islice
from math import sqrt

import cases
import numpy as np
from tables import row, table

from safe_ccc import Cruise, SpeedLimit
from safe_ccc.sim.options import Options
from safe_ccc.sim.plant import Plant
from safe_ccc.sim.setup import SIGHT, Setup
from safe_ccc_common.signals import ORIGIN, step_time
from v2v_sim.world.sensors import Sensors, frames

# The IDM's parameters, in m/s², s and m
ACCEL, BRAKING, TIME_GAP, STANDSTILL_GAP = 1.5, 2.0, 1.2, 3.0
LIMITS = ((33.0, 27.0), (28.0, 22.0), (28.0, 14.0), (14.0, 8.0), (17.0, 0.0))  # from and to in m/s
LATE_BRAKING = 1.0  # m/s²


def idm(speed: float, gap: float, lead_speed: float, v_max: float) -> float:
    closing = speed * (speed - lead_speed) / (2 * sqrt(ACCEL * BRAKING))
    wanted = STANDSTILL_GAP + max(speed * TIME_GAP + closing, 0.0)
    return ACCEL * (1 - (speed / v_max) ** 4 - (wanted / gap) ** 2)


def behind_traffic(setup: Setup, role: str) -> tuple[float, float]:
    """kJ/kg and the mean gap in m, with the IDM's request as this keyword of a step, if any."""
    settings = setup.settings
    sensors = Sensors(setup.world, setup.traffic.seat, setup.start_gap)
    cruise, plant = (
        Cruise.from_settings(settings),
        Plant(settings, ORIGIN, setup.traffic.start_speed),
    )
    work, gaps = 0.0, []
    for index, samples in enumerate(islice(frames(setup.traffic), setup.steps), 1):
        radar, senders, gap, lead_speed = sensors.sense(plant.time, plant.position, samples)
        request = idm(plant.speed, gap, lead_speed, settings.policy.v_max)
        desired, ceiling = (request if role == name else None for name in ("desired", "ceiling"))
        command = cruise.step_signals(plant.time, plant.speed, radar, senders, desired, (), ceiling)
        plant.command(plant.time, command.accel)
        work += max(plant.advance(step_time(index, settings.timing.step)).work, 0.0)
        gaps.append(gap)
    return work / 1000, float(np.mean(gaps))


def beside_a_planner(setups: Sequence[Setup]) -> None:
    table("Who drives", "kJ/kg", "Mean gap, m", "Share of our saving, %")
    roles = {"IDM alone": "desired", "We alone": "", "We, below IDM as the ceiling": "ceiling"}
    means = {n: np.mean([behind_traffic(s, r) for s in setups], axis=0) for n, r in roles.items()}
    theirs, ours, _ = (energy for energy, _ in means.values())
    for name, (energy, gap) in means.items():
        row(name, f"{energy:.2f}", f"{gap:.1f}", f"{100 * (theirs - energy) / (theirs - ours):.0f}")


def to_a_sign(
    speed: float, limit: float, request: Callable[[float, float], float] | None = None
) -> tuple[float, float]:
    """J/kg and s to a sign from where it comes into sight. A `request` replaces the controller."""
    cruise = Cruise(retune=False, set={"v_max": speed})
    plant, work, index = Plant(cruise.settings, ORIGIN, speed), 0.0, 0
    while (distance := SIGHT - plant.position) > 0 and plant.speed > 0:
        desired = request(distance, plant.speed) if request else None
        command = cruise.step(
            plant.time, plant.speed, None, (), desired, [SpeedLimit(distance, limit)]
        )
        plant.command(plant.time, command.accel)
        index += 1
        work += max(plant.advance(step_time(index, cruise.settings.timing.step)).work, 0.0)
    return work, plant.time - ORIGIN


def coasting_to_limits() -> None:
    table("From, m/s", "To", "Braking late, J/kg", "Coasting, J/kg", "Saved, %", "Later by, s")
    for speed, limit in LIMITS:

        def late(distance: float, now: float, limit: float = limit) -> float:
            is_due = now * now - limit * limit >= 2 * LATE_BRAKING * distance
            return -LATE_BRAKING if is_due else 0.0

        (theirs, sooner), (ours, later) = to_a_sign(speed, limit, late), to_a_sign(speed, limit)
        saved = 100 * (1 - ours / theirs)
        row(*(f"{x:.0f}" for x in (speed, limit, theirs, ours, saved)), f"{later - sooner:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    cases.add_recordings(parser)
    recordings = cases.load_recordings(parser, parser.parse_args().recordings)
    beside_a_planner([Options(retune=False).setup(recording) for recording in recordings])
    coasting_to_limits()


if __name__ == "__main__":
    main()
