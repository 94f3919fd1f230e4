"""The longest `Cruise.step` with a driver, over ten minutes in which it compiles and retunes.

./ccc exec python benchmarks/step_time.py [--rate TIMES_REAL_TIME]

It drives a copy of the sources, so numba's cache is cold.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import numpy as np

import safe_ccc
from safe_ccc import Cruise, Lead, Sender
from safe_ccc.parameters.profiles import share
from v2v_sim.synthetic import STEP, synthesize

DURATION = 600.0  # s
LONGEST_STEP = 0.05  # s
POOR_GAINS = {"beta": "0.6,0,0"}  # the shipped ones leave a search little to find
SPACING = 40.0  # m between the vehicles ahead


def drive(rate: float) -> None:
    traffic = synthesize(1, DURATION).speed[:-1, 5:2:-1].tolist()
    cruise, times = Cruise(driver=True, set=POOR_GAINS), []
    gap, speed, began = SPACING, traffic[0][0], perf_counter()
    for index, ahead in enumerate(traffic):
        sleep(max(began + index * STEP / rate - perf_counter(), 0))
        senders = [Sender(k, gap + k * SPACING, other) for k, other in enumerate(ahead)]
        before = perf_counter()
        command = cruise.step(index * STEP, speed, Lead(gap, ahead[0]), senders)
        times.append(perf_counter() - before)
        if not command.commanding and (refusal := cruise.engage()):
            raise SystemExit(f"at {index * STEP:.1f} s: {refusal}")
        speed = max(speed + (command.accel if command.commanding else 0.0) * STEP, 0.0)
        gap += (ahead[0] - speed) * STEP
    for event in cruise.retunes:
        verdict = "new gains" if event.accepted else "gains kept"
        print(f"{event.time:.1f} s, {event.trigger}: {verdict}, {event.message}")
    median, longest = np.median(times), max(times)
    print(
        f"{len(times)} steps: median {1e3 * median:.2f} ms; the longest, at "
        f"{np.argmax(times) * STEP:.1f} s, {1e3 * longest:.1f} ms, {longest / STEP:.0%} of a period"
    )
    if longest > LONGEST_STEP or not any(event.accepted for event in cruise.retunes):
        raise SystemExit("a target is missed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=float, default=5.0, help="1 is real time; default: 5")
    parser.add_argument("--here", action="store_true", help="these sources, with their cache")
    args = parser.parse_args()
    if args.here:
        return drive(args.rate)
    with TemporaryDirectory() as folder:
        package = Path(folder, "safe_ccc")
        cached = shutil.ignore_patterns("numba-*")
        shutil.copytree(Path(safe_ccc.__file__).parent, package, ignore=cached)
        shutil.copytree(share() / "config", package / "share/config", dirs_exist_ok=True)
        path = os.pathsep.join([folder, *sys.path])
        words = [sys.executable, __file__, "--here", f"--rate={args.rate}"]
        sys.exit(subprocess.call(words, env={**os.environ, "PYTHONPATH": path}))


if __name__ == "__main__":
    main()
