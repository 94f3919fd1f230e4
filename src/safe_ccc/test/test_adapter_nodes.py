"""The adapter executables, as far as they run without other projects' message packages."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.graph.isolation import private_domain

pytest.importorskip("rclpy")


@pytest.mark.parametrize(
    ("key", "package"),
    [(key, adapter.packages[-1]) for key, adapter in ADAPTERS.items()],
)
def test_a_missing_package_is_named_in_one_line(key, package):
    if find_spec(package):
        pytest.skip(f"{package} is installed")
    adapter = ADAPTERS[key]
    command = [sys.executable, "-m", f"safe_ccc.nodes.{adapter.executable}"]
    if len(adapter.packages) > 1:
        command += ["--ros-args", "-p", f"{key}_package:={package}"]
    with private_domain() as domain:
        done = subprocess.run(
            command, env=os.environ | domain, capture_output=True, text=True, timeout=120
        )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert line.startswith(f"error: {adapter.executable} needs the ROS package {package};")
