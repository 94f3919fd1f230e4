"""Lets a new venv see a sourced ROS 2's Python packages, and adds only those that it lacks.

ROS's binaries were built against its own numpy, so nothing that it has is replaced or pinned.
Run it with ROS's interpreter: extend_ros.py VENV
"""

import site
import subprocess
import sys
from importlib import import_module
from pathlib import Path

MANIFEST = Path(__file__).parents[1] / "pyproject.toml"


def main() -> None:
    venv = Path(sys.argv[1])
    (packages,) = venv.glob("lib/python3*/site-packages")
    (packages / "sourced_ros.pth").write_text("\n".join(site.getsitepackages()) + "\n")
    install = [str(venv / "bin/python"), "-m", "pip", "install"]
    subprocess.run([*install, "tomli"], check=True)  # Python 3.10 has no tomllib
    sys.path.append(str(packages))
    manifest = import_module("tomli").loads(MANIFEST.read_text(encoding="utf-8"))
    wanted = [
        *manifest["project"]["dependencies"],
        *manifest["project"]["optional-dependencies"]["cluster"],
        *manifest["dependency-groups"]["dev"],
        *(f"colcon-{part}" for part in ("bash", "metadata", "recursive-crawl", "ros")),
        "setuptools>=64,<80",  # 80 dropped what colcon's --symlink-install uses
    ]
    subprocess.run([*install, *wanted], check=True)


if __name__ == "__main__":
    main()
