"""Time and memory of `safe-ccc run` as a whole process, on ever longer synthetic traffic.

./ccc exec python benchmarks/offline_speed.py
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

MAKE_BAG = """
import sys
from v2v_sim.bags import write_bag
from v2v_sim.synthetic import synthesize
write_bag(synthesize(1, float(sys.argv[1])), sys.argv[2])
"""


def measure(*words: str) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    began = perf_counter()
    command = [sys.executable, "-m", "safe_ccc", "run", *words]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"run failed with status {process.returncode}")
    return perf_counter() - began, usage.ru_maxrss / 1024


def main() -> None:
    short = min(measure() for _ in range(3))
    print(f"500 s: {short[0]:.2f} s, {short[1]:.0f} MB; with --json {measure('--json')[0]:.2f} s")
    with TemporaryDirectory() as folder:
        for duration in (5000, 36_000):
            # In a process of its own, since a child's peak memory starts from its parent's.
            bag = str(Path(folder, str(duration)))
            subprocess.run([sys.executable, "-c", MAKE_BAG, str(duration), bag], check=True)
            seconds, megabytes = measure(bag)
            print(f"{duration} s: {seconds / short[0]:.1f} times as long, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
