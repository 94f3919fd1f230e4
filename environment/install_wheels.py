"""Installs the lock into this environment: with uv, which is several times faster, or else pip."""

import os
import subprocess
import sys
from pathlib import Path

LOCK = Path(__file__).with_name("requirements.lock")
PIP = [sys.executable, "-m", "pip"]
# The lock is complete. Resolving it again could bring in packages of another ROS release.
WHOLE_LOCK = ["--no-deps", "--requirement", str(LOCK)]


def pip_has_its_own_source() -> bool:
    """uv reads none of pip's settings, and must not go past a mirror that they name."""
    settings = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True).stdout
    return any(f".{name}=" in settings for name in ("index-url", "no-index", "proxy"))


def install_with_uv() -> bool:
    (uv,) = (line for line in LOCK.read_text().splitlines() if line.startswith("uv=="))
    if subprocess.call([*PIP, "install", "--no-deps", uv]):
        return False
    # A lasting cache would share the files that adapt_wheels.py rewrites.
    words = ["uv", "pip", "install", "--no-cache", "--python", sys.executable, *WHOLE_LOCK]
    return not subprocess.call(
        [sys.executable, "-m", *words], env=os.environ | {"TMPDIR": sys.prefix}
    )


def main() -> None:
    if pip_has_its_own_source() or not install_with_uv():
        sys.exit(subprocess.call([*PIP, "install", "--no-compile", *WHOLE_LOCK]))


if __name__ == "__main__":
    main()
