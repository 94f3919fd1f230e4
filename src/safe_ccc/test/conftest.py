import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from v2v_sim.recordings.recording import Recording

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def recordings():
    """The folder of real recordings, which may not be redistributed."""
    folder = os.environ.get("SAFE_CCC_RECORDINGS")
    if not folder:
        pytest.skip("set SAFE_CCC_RECORDINGS to a folder with michigan/ and openacc/")
    return Path(folder)


@pytest.fixture(scope="session")
def michigan(recordings):
    return lambda run: recordings / f"michigan/8vehicles_{run}.mat"


@pytest.fixture(scope="session")
def clean_openacc(recordings):
    return [recordings / f"openacc/{name}.csv" for name in ("JRC-VC_280219_part2", "dynamic_part1")]


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def chain():
    """Makes a recording from speeds over time, front first, with the ego in the seat behind."""

    def make(*speeds, duration=60.0, start_speed=None, start_gap=np.nan):
        time = (0.1 * np.arange(round(duration * 10) + 1)).round(6)
        columns = [
            np.broadcast_to(speed(time) if callable(speed) else speed, time.shape)
            for speed in speeds
        ]
        ego = np.full(time.shape, columns[-1][0] if start_speed is None else start_speed)
        speed = np.column_stack([*columns, ego]).astype(float)
        gap = np.full(speed.shape, np.nan)
        gap[:, -1] = start_gap
        return Recording(
            time, tuple(range(1, len(speeds) + 2)), speed, gap, "made up", synthetic=True
        )

    return make


class Cli:
    """Runs safe-ccc as a process of its own."""

    command = (sys.executable, "-m", "safe_ccc")

    def __call__(self, *words, **options):
        words = [*self.command, *map(str, words)]
        return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)

    def json(self, *words):
        done = self(*words, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def error(self, *words):
        """The one line that bad input gets."""
        done = self(*words)
        assert (done.returncode, done.stdout) == (2, ""), done.stderr
        (line,) = done.stderr.splitlines()
        return line


@pytest.fixture(scope="session")
def cli():
    return Cli()
