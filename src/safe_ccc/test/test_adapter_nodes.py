"""The adapter executables without their message packages, and the reader of raw messages."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.adapters.cdr import LeadingFields
from safe_ccc.graph.isolation import private_domain
from safe_ccc.safety.watchdog import Unusable

serialize = pytest.importorskip("rclpy.serialization").serialize_message
sensor_msgs = pytest.importorskip("sensor_msgs.msg")
nav_msgs = pytest.importorskip("nav_msgs.msg")


@pytest.mark.parametrize(
    ("key", "package"),
    [(key, adapter.packages[-1]) for key, adapter in ADAPTERS.items() if key != "path"],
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


@given(st.integers(0, 2**32 - 1), st.floats(allow_nan=False))
def test_leading_fields_are_read_across_nesting_and_padding(height, x):
    message = nav_msgs.MapMetaData(resolution=0.5, height=height)
    message.origin.position.x = x
    fields = LeadingFields(nav_msgs.MapMetaData()).read(serialize(message))
    assert (fields.resolution, fields.height, fields.origin.position.x) == (0.5, height, x)
    assert fields.origin.orientation.w == 1


def test_fields_without_a_fixed_place_are_absent_and_short_data_is_refused():
    message = sensor_msgs.NavSatFix()
    message.header.stamp.sec = 7
    reader, data = LeadingFields(message), serialize(message)
    fields = reader.read(data)
    assert fields.header.stamp.sec == 7
    assert (list(vars(fields)), list(vars(fields.header))) == (["header"], ["stamp"])
    for damaged in data[:8], b"\0\7" + data[2:]:
        with pytest.raises(Unusable, match="plain CDR"):
            reader.read(damaged)
