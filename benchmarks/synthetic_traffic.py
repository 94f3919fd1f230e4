"""Prints how closely the synthetic traffic resembles the Michigan recordings, as Markdown.

./ccc exec python benchmarks/synthetic_traffic.py [REAL_RECORDING...]
"""

import argparse

import numpy as np
from cases import add_recordings, fetched
from scipy.signal import correlate
from tables import row, table

from safe_ccc_common.arrays import Array
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import seat_ego
from v2v_sim.synthetic import SHIPPED_SEEDS, STEP, synthesize

MAX_LAG = 10.0  # s
TITLES = [
    "Recording",
    "Mean speed, m/s",
    "Speed spread, m/s",
    "Acceleration spread, m/s²",
    "Lag, s",
    "Lowest speed, m/s",
    "Hardest braking, m/s²",
    "Mean gap, m",
]


def lag(ahead: Array, behind: Array) -> float:
    """The delay at which a vehicle's speed is most like that of the one ahead."""
    similarity = correlate(behind - behind.mean(), ahead - ahead.mean())[len(ahead) - 1 :]
    return STEP * int(np.argmax(similarity[: round(MAX_LAG / STEP)]))


def figures(recording: Recording) -> list[float]:
    """Over the vehicles ahead of the default seat. Smoothing removes the real sensors' spikes."""
    traffic = seat_ego(recording, step=STEP, smooth_acceleration=True)
    speeds = traffic.speed.T
    return [
        speeds.mean(),
        speeds.std(axis=1).mean(),
        traffic.acceleration.std(axis=0).mean(),
        float(np.mean(list(map(lag, speeds[1:], speeds[:-1])))),
        speeds.min(),
        -traffic.acceleration.min(),
        float(np.nanmean(traffic.gap)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_recordings(parser)
    paths = parser.parse_args().recordings or fetched()
    table(*TITLES)
    for recording in [*map(load_recording, paths), *map(synthesize, SHIPPED_SEEDS)]:
        row(recording.name, *(f"{x:.2f}" for x in figures(recording)))


if __name__ == "__main__":
    main()
