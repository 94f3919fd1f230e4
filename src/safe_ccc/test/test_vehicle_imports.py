"""Nothing that runs on a vehicle loads the simulator."""

import ast
import os
import re
import subprocess
import sys

import pytest

from safe_ccc.adapters.catalog import ADAPTERS

SIMULATOR = re.compile(r"\b(?:v2v_sim|safe_ccc\.sim)\b[\w.]*")
# Python then names every module that it loads on standard error, whenever it does so.
TRACED = {"PYTHONPROFILEIMPORTTIME": "1"}


def simulator_modules(trace):
    assert "safe_ccc.parameters.settings" in trace
    return SIMULATOR.findall(trace)


def trace_of(code):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=os.environ | TRACED, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stderr


def test_the_trace_shows_the_simulator_where_it_is_loaded():
    assert "v2v_sim" in simulator_modules(trace_of("import safe_ccc.sim.options"))


def test_the_running_nodes_of_a_vehicle(outsider, start_node, tmp_path):
    names = "cbf_filter", "ccc_controller", "traffic_monitor", "param_optimizer"
    for name in names:
        with (tmp_path / name).open("w") as trace:
            start_node(name, env=os.environ | TRACED, stderr=trace)
    for name in names:
        assert outsider.get(name, "step") == 0.1
        assert simulator_modules((tmp_path / name).read_text()) == [], name


def test_the_adapters():
    pytest.importorskip("rclpy")
    modules = ", ".join(f"safe_ccc.nodes.{adapter.executable}" for adapter in ADAPTERS.values())
    assert simulator_modules(trace_of(f"import {modules}")) == []


def test_the_vehicles_launch_file(repository):
    """Follows its imports through graph.launching, which itself needs ROS's launch."""

    def ours(path):
        statements = ast.walk(ast.parse((repository / path).read_text()))
        modules = {s.module for s in statements if isinstance(s, ast.ImportFrom)}
        return {module for module in modules if module.startswith(("safe_ccc", "v2v_sim"))}

    modules = ours("launch/vehicle.launch.py") | ours("src/safe_ccc/safe_ccc/graph/launching.py")
    code = f"import {', '.join(modules - {'safe_ccc.graph.launching'})}\n"
    code += "from safe_ccc.graph.vehicle import *\n"
    code += "with prepare_vehicle(ParameterOptions(), VehicleOptions()): pass"
    assert simulator_modules(trace_of(code)) == []


def test_stepping_a_cruise():
    code = "from safe_ccc import Cruise, Lead, Sender\n"
    code += "Cruise().step(0.0, 20.0, Lead(40.0, 20.0), [Sender(7, 80.0, 20.0)])"
    assert simulator_modules(trace_of(code)) == []
