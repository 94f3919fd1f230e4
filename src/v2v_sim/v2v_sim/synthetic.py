"""Synthetic stop-and-go traffic: a front car that brakes in waves, and human drivers behind it.

The followers use the optimal velocity model with reaction delay. They are string unstable, as
people are, so each wave deepens on its way back.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import explaining
from v2v_sim.bags import check_bag_target, write_bag
from v2v_sim.recordings import limits
from v2v_sim.recordings.recording import Recording

SHIPPED_SEEDS = range(1, 7)
STEP = 0.1  # s
DEFAULT_SEAT = 7

_START_HEADWAY = 1.9  # s, of the default seat, so that an ego there starts inside its safe set
_MAX_SPEED = 32.0  # m/s
_USUAL_BRAKING, _MAX_BRAKING = 5.0, 7.5  # m/s^2
_MIN_GAP = 1.5  # m
_WAVES_PER_STOP = 8


@dataclass(frozen=True)
class _Driver:
    gap_gain: float  # 1/s, towards the speed that suits the gap
    speed_gain: float  # 1/s, towards the speed of the car ahead
    headway: float  # s
    standstill_gap: float  # m
    delay_steps: int
    max_acceleration: float  # m/s^2

    @classmethod
    def draw(cls, random: np.random.Generator, headway: float | None) -> "_Driver":
        return cls(
            gap_gain=random.uniform(0.15, 0.25),
            speed_gain=random.uniform(0.55, 0.75),
            headway=headway or random.uniform(0.8, 1.1),
            standstill_gap=random.uniform(3.0, 4.5),
            delay_steps=round(random.uniform(0.55, 0.8) / STEP),
            max_acceleration=random.uniform(2.0, 2.6),
        )


def synthesize(seed: int, duration: float = 500.0, vehicles: int = 8) -> Recording:
    """A chain sampled at 10 Hz. With every third seed, every eighth wave comes to a standstill."""
    if seed < 0:
        raise InputError(f"the seed is {seed}, but must not be negative")
    if not STEP <= duration <= limits.MAX_DURATION:
        raise InputError(f"the duration must be from {STEP} to {limits.MAX_DURATION:g} s")
    if not 1 <= vehicles <= limits.MAX_VEHICLES:
        raise InputError(f"the number of vehicles must be from 1 to {limits.MAX_VEHICLES}")
    rows = round(duration / STEP) + 1
    limits.check_samples(rows * vehicles, "synthetic traffic")

    speed, gap = np.full((2, rows, vehicles), np.nan)
    # One stream a vehicle, so that more vehicles or more time leave the rest as it was.
    speed[:, 0] = _front_speed(np.random.default_rng([seed, 1]), rows, stops=seed % 3 == 0)
    for column in range(1, vehicles):
        random = np.random.default_rng([seed, column + 1])
        driver = _Driver.draw(random, _START_HEADWAY if column + 1 == DEFAULT_SEAT else None)
        unsteadiness = _wander(random, rows, spread=0.3, memory=5.0)
        speed[:, column], gap[:, column] = _follow(driver, speed[:, column - 1], unsteadiness)
    return Recording(
        time=np.round(STEP * np.arange(rows), 6),
        ids=tuple(range(1, vehicles + 1)),
        # Rounding hides the last-digit differences between machines' maths libraries.
        speed=speed.round(4),
        gap=gap.round(4),
        name=_name(seed),
        description=(
            "Synthetic stop-and-go traffic, not measured: optimal velocity model with reaction "
            f"delay, seed {seed}. Made by 'safe-ccc synthesize'. Apache-2.0."
        ),
        synthetic=True,
        default_seat=DEFAULT_SEAT if vehicles >= DEFAULT_SEAT else None,
    )


def write_bags(
    folder: Path, seeds: Iterable[int], duration: float, vehicles: int, *, overwrite: bool = False
) -> Iterator[Path]:
    """Writes a bag for each seed and yields its path. If one is in the way, none is written."""
    bags = {seed: folder / _name(seed) for seed in seeds}
    with explaining("create", folder):
        folder.mkdir(parents=True, exist_ok=True)
    for bag in bags.values():
        check_bag_target(bag, overwrite=overwrite)
    for seed, bag in bags.items():
        write_bag(synthesize(seed, duration, vehicles), bag, overwrite=overwrite)
        yield bag


def _name(seed: int) -> str:
    return f"synthetic_{seed}"


def _wander(random: np.random.Generator, rows: int, spread: float, memory: float) -> list[float]:
    """An Ornstein-Uhlenbeck process: a foot that is never quite still on the pedal."""
    kept = math.exp(-STEP / memory)
    values = [0.0]
    for kick in (spread * math.sqrt(1 - kept**2) * random.standard_normal(rows - 1)).tolist():
        values.append(kept * values[-1] + kick)
    return values


def _front_speed(random: np.random.Generator, rows: int, stops: bool) -> Array:
    speeds, acceleration = [random.uniform(21.0, 24.0)], 0.0

    def drive(target: float, rate: float, hold: float) -> None:
        nonlocal acceleration
        gain = 1.0 if target < speeds[-1] else 0.3  # people brake sharply and ease back up
        steps = round((abs(target - speeds[-1]) / rate + hold) / STEP)
        for unsteadiness in _wander(random, steps, spread=0.2, memory=3.0):
            wanted = min(max(gain * (target - speeds[-1]), -rate), rate) + unsteadiness
            acceleration += (wanted - acceleration) * STEP / 0.4
            speeds.append(max(speeds[-1] + acceleration * STEP, 0.0))

    drive(speeds[0], 1.0, random.uniform(12.0, 25.0))
    wave = int(random.integers(1, _WAVES_PER_STOP - 2))
    while len(speeds) < rows:
        wave += 1
        if stops and wave % _WAVES_PER_STOP == 0:
            drive(-1.0, random.uniform(2.0, 3.0), random.uniform(10.0, 16.0))
        else:
            drive(random.uniform(12.0, 16.0), random.uniform(2.8, 4.5), random.uniform(2.0, 4.0))
        drive(random.uniform(22.5, 26.0), random.uniform(1.1, 1.7), random.uniform(28.0, 52.0))
    return np.array(speeds[:rows])


def _follow(driver: _Driver, ahead: Array, unsteadiness: list[float]) -> tuple[Array, Array]:
    """One driver's speed and gap behind a car with the speeds `ahead`."""
    lead = ahead.tolist()
    speed, gap = [lead[0]], [driver.standstill_gap + driver.headway * lead[0]]
    for now in range(len(lead) - 1):
        seen = max(now - driver.delay_steps, 0)
        suited = min(max((gap[seen] - driver.standstill_gap) / driver.headway, 0.0), _MAX_SPEED)
        wanted = (
            driver.gap_gain * (suited - speed[seen])
            + driver.speed_gain * (lead[seen] - speed[seen])
            + unsteadiness[now] * min(speed[now] / 5.0, 1.0)
        )
        # The linear model alone can crash, so nobody goes faster than lets them stop in time.
        room = max(gap[now] - _MIN_GAP - speed[now] * STEP, 0.0)
        safe = math.sqrt(lead[now] ** 2 + 2 * _USUAL_BRAKING * room) if room else 0.0
        wanted = min(wanted, (safe - speed[now]) / STEP, driver.max_acceleration)
        speed.append(max(speed[now] + max(wanted, -_MAX_BRAKING) * STEP, 0.0))
        gap.append(gap[now] + (lead[now] + lead[now + 1] - speed[now] - speed[now + 1]) * STEP / 2)
    return np.array(speed), np.array(gap)
