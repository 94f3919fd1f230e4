"""Time and memory of `safe-ccc run` as a whole process, on ever longer synthetic traffic.

./ccc exec python benchmarks/offline_speed.py
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import time_command

MAKE_BAG = """
import sys
from v2v_sim.bags import write_bag
from v2v_sim.synthetic import synthesize
write_bag(synthesize(1, float(sys.argv[1])), sys.argv[2])
"""


def main() -> None:
    short = min(time_command("run") for _ in range(3))
    print(f"500 s: {short.seconds:.2f} s, {short.megabytes:.0f} MB")
    with TemporaryDirectory() as folder:
        for duration in (5000, 36_000):
            # In a process of its own, since a child's peak memory starts from its parent's.
            bag = str(Path(folder, str(duration)))
            subprocess.run([sys.executable, "-c", MAKE_BAG, str(duration), bag], check=True)
            seconds, _, megabytes, _ = time_command("run", bag)
            print(f"{duration} s: {seconds / short.seconds:.1f} times as long, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
