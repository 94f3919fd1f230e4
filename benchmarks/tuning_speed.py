"""Times the searches, each against the plain way of doing the same, once compiled.

./ccc exec python benchmarks/tuning_speed.py [RECORDING]
"""

import argparse
from functools import partial

import numpy as np
from timing import fastest

from safe_ccc.sim.options import Options
from safe_ccc.sim.setup import Setup
from safe_ccc.sim.tuning import search
from safe_ccc.tuning.grid import GRID_STEP, paper_grid
from safe_ccc.tuning.search import warm_up
from safe_ccc_common.arrays import Array

GRID = (GRID_STEP * paper_grid(3)).round(4)


def numpy_grid(setup: Setup) -> Array:
    """The paper's brute force, vectorised over the grid."""
    traffic, settings = setup.traffic, setup.settings
    car, barrier, policy, gains = (
        settings.vehicle,
        settings.barrier,
        settings.policy,
        settings.gains,
    )
    gap, speed = np.full(len(GRID), setup.start_gap), np.full(len(GRID), traffic.start_speed)
    work, damping = np.zeros(len(GRID)), gains.alpha + GRID.sum(axis=1)
    for ahead, lead_accel in zip(traffic.speed[:-1, :3], traffic.acceleration[:, 0], strict=False):
        suited = np.clip(gains.kappa * (gap - policy.d_st), 0, policy.v_max)
        desired = gains.alpha * suited + GRID @ np.minimum(ahead, policy.v_max) - damping * speed
        excess = speed - car.max_braking * barrier.tau
        overrun = excess**2 / (2 * car.max_braking) - ahead[0] ** 2 / (2 * barrier.lead_braking)
        tight = (excess > 0) & (overrun > 0)
        h = gap - speed * barrier.tau - np.where(tight, overrun, 0)
        lead_term = np.where(tight, ahead[0] * lead_accel / barrier.lead_braking, 0)
        slope = barrier.tau + np.where(tight, excess / car.max_braking, 0)
        limit = (ahead[0] - speed + lead_term + barrier.gamma * h) / slope
        drag = car.rolling_resistance + car.air_resistance * speed**2
        most = np.minimum(
            car.launch_accel + car.launch_slope * speed, car.fade_accel - car.fade_slope * speed
        )
        most = np.minimum(most, car.max_accel)
        traction = np.clip(drag + np.minimum(desired, limit), -car.max_braking, most)
        work += speed * np.maximum(traction, 0)
        gap += (ahead[0] - speed) * traffic.step
        speed = np.clip(speed + (traction - drag) * traffic.step, 0, policy.v_max)
    return GRID[work.argmin()]


def pointwise_spectral(setup: Setup) -> Array:
    """J at each point of the grid in turn, from one FFT."""
    speeds, gains = setup.traffic.speed[:, :3], setup.settings.gains
    omega = 2 * np.pi * np.fft.rfftfreq(len(speeds), setup.traffic.step)[1:]
    amplitudes = 2 * np.fft.rfft(speeds, axis=0)[1:] / len(speeds)
    s, stiffness = 1j * omega, gains.alpha * gains.kappa

    def cost(beta: Array) -> float:
        forced = stiffness * amplitudes[:, 0] + s * (amplitudes @ beta)
        response = forced / (s**2 + (gains.alpha + beta.sum()) * s + stiffness)
        return float((omega**2 * np.abs(response) ** 2).sum())

    return min(GRID, key=cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", nargs="?")
    recording = parser.parse_args().recording
    warm_up()
    setup = Options(profile="paper").setup(recording)
    for method, plain_way in (("grid", numpy_grid), ("spectral", pointwise_spectral)):
        ours, found = fastest(partial(search, [setup.traffic], setup.settings, method), 10)
        theirs, beta = fastest(partial(plain_way, setup), 3)
        if tuple(beta) != found.gains.beta:
            raise SystemExit(f"{method}: found {found.gains.beta}, but the plain way {beta}")
        print(
            f"{method}: {1000 * ours:.1f} ms against {1000 * theirs:.0f} ms for "
            f"{plain_way.__name__}, {theirs / ours:.0f} times faster"
        )
    for ahead in (3, 6):
        setup = Options(ahead=ahead).setup(recording)
        found = search([setup.traffic], setup.settings, "energy")
        print(f"energy, {ahead} ahead, {setup.steps} steps: {found.wall_s:.1f} s")


if __name__ == "__main__":
    main()
