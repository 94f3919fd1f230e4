"""The time of `safe-ccc run` as a whole process, over that of the first release.

./ccc exec python benchmarks/against_release.py [--commit COMMIT] [--repeats N]

It takes that commit from git, so it needs a clone with its history.
"""

import argparse
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from tables import row, table
from timing import time_command

ROOT = Path(__file__).resolve().parents[1]
FIRST_RELEASE = "7357459"
COMMANDS = (("run", "--no-retune"), ("run",), ("run", "--no-retune", "--json"))


def unpack(commit: str, folder: Path) -> None:
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], stdout=subprocess.PIPE)
    if archive.returncode:
        raise SystemExit(f"commit {commit} is not in this clone; try 'git fetch --unshallow'")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def environment_of(root: Path) -> dict[str, str]:
    packages = [str(setup.parent) for setup in root.glob("src/*/setup.py")]
    path = os.pathsep.join(filter(None, [*packages, os.environ.get("PYTHONPATH")]))
    return {**os.environ, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": ""}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default=FIRST_RELEASE)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    with TemporaryDirectory() as folder:
        unpack(args.commit, Path(folder))
        versions = environment_of(Path(folder)), environment_of(ROOT)
        table("Command", args.commit, "Now", "Ratio", "Ratio of processor time")
        for words in COMMANDS:
            # In turn, so that other load falls on both. The first round fills the caches.
            rounds = [
                [time_command(*words, environment=version)[:2] for version in versions]
                for _ in range(args.repeats + 1)
            ]
            then, now = np.min(rounds[1:], axis=0)
            ratios = (f"{ratio:.2f}" for ratio in now / then)
            row(f"`{' '.join(words)}`", f"{then[0]:.2f} s", f"{now[0]:.2f} s", *ratios)


if __name__ == "__main__":
    main()
