"""Parameters and services of single nodes, from the outside."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy")

from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import Parameter
from rcl_interfaces.srv import GetParameters, ListParameters, SetParameters
from rclpy.parameter import parameter_value_to_python
from safe_ccc_msgs.msg import FilterStatus, Radar, SpeedHistory
from safe_ccc_msgs.srv import OptimizeGains

from safe_ccc.parameters.profiles import share
from safe_ccc.sim.options import Options


def test_a_running_node_rejects_bad_parameters_and_keeps_its_own(start_node, outsider):
    start_node("ccc_controller", "alpha:=1")
    for change, cause in [
        ({"alpha": -1.0}, "alpha must be a number from 0 to 10"),
        ({"alpha": float("nan")}, "alpha must be"),
        ({"alpha": "fast"}, "alpha must be"),
        ({"alpha": 0.5, "beta": [-1.0, 0.0]}, "plant-stable"),
        ({"time_gap": 0.3}, "at least 0.8"),
        ({"alpha": 0.5, "step": 0.05}, "read-only"),
    ]:
        result = outsider.set("ccc_controller", **change)
        assert not result.successful
        assert cause in result.reason
    assert not outsider.set("ccc_controller", alfa=0.5).successful
    assert outsider.get("ccc_controller", "alpha") == 1
    assert outsider.set("ccc_controller", alpha=0.5, beta=[0.1, 0.2]).successful
    assert list(outsider.get("ccc_controller", "beta")) == [0.1, 0.2]


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("gama:=1.0", "did you mean gamma?"),
        ("tau:=-1.0", "tau must be"),
        ("delay_spread:=0.25", "delay_spread must not exceed delay"),
        ("filter:=none", "a vehicle needs the sampled filter"),
        ("filter:=paper use_sim_time:=true", "a vehicle needs the sampled filter"),
        ("filter:=none has_driver:=false", "a vehicle needs the sampled filter"),
        ("paper_conventions:=true", "for simulation only"),
    ],
)
def test_a_node_does_not_start_with_a_bad_parameter(start_node, parameters, cause):
    node = start_node("cbf_filter", *parameters.split())
    (line,) = node.communicate(timeout=60)[1].splitlines()
    assert node.returncode == 2
    assert cause in line


def test_a_node_compares_no_parameter_with_a_default_that_it_was_not_given(start_node, outsider):
    """The monitor declares step but not input_timeout, and neither delay nor delay_spread."""
    start_node("traffic_monitor", "delay_spread:=0.25", "input_timeout:=0.08", "step:=0.02")
    assert outsider.get("traffic_monitor", "step") == 0.02


def test_a_node_says_what_it_waits_for(start_node, outsider):
    node = start_node("cbf_filter", "input_timeout:=2", ros_args=["-r", "odom:=/speed"])
    kinds = {"speed": Odometry, "radar": Radar, "accel_desired": AccelStamped}
    assert node.stderr.readline().endswith(
        "waiting for /accel_desired (no publisher), /radar (no publisher), /speed (no publisher)\n"
    )
    messages = {topic: kind() for topic, kind in kinds.items()}
    publishers = {topic: outsider.node.create_publisher(kinds[topic], topic, 1) for topic in kinds}
    stamping = {"speed", "accel_desired"}

    def send():
        for topic, message in messages.items():
            if topic in stamping:
                message.header.stamp = outsider.node.get_clock().now().to_msg()
            publishers[topic].publish(message)

    def logs(note):
        outsider.wait_for(lambda: node.stderr.readline().endswith(f"{note}\n"))

    outsider.node.create_timer(0.05, send)
    os.set_blocking(node.stderr.fileno(), False)
    logs("cannot engage: radar reports no data")
    messages["radar"].status = Radar.CLEAR
    logs("cannot engage: radar not stamped")
    stamping.add("radar")
    logs("waiting for a call of /engage")


def test_spinning_without_an_events_executor_keeps_nothing(outsider):
    """Humble has no EventsExecutor."""
    code = """if True:
        import gc, sys, types, rclpy
        from safe_ccc_common.nodes.base import spin
        sys.modules["rclpy.experimental"] = None
        rclpy.init()
        node, ticks, sizes = rclpy.create_node("spinner"), [], []
        node.create_timer(0.001, lambda: ticks.append(0))

        def done():
            gc.collect()
            sizes.append(sum(isinstance(o, types.FunctionType) for o in gc.get_objects()))
            return len(ticks) > 400 and len(sizes) > 2

        spin(node, done)
        print(sizes[-1] - sizes[1])
    """
    assert int(subprocess.check_output([sys.executable, "-c", code], timeout=60)) < 50


def test_anyone_can_call_the_optimiser_and_bad_histories_leave_the_gains(start_node, outsider):
    start_node("ccc_controller", "beta:=[0.6,0.0,0.0]")
    start_node("param_optimizer", "retune_method:=spectral")
    speeds = Options().setup().traffic.speed[:3000, :3]

    def call(history, **more):
        vehicles = [SpeedHistory(speed=list(column)) for column in history]
        return outsider.call(
            OptimizeGains, "optimize_gains", **{"step": 0.1, **more}, vehicles=vehicles
        )

    assert list(outsider.get("ccc_controller", "beta")) == [0.6, 0, 0]
    for history, more, cause in [
        (speeds[:50].T, {}, "too short"),
        (np.full((3, 3000), 20.0), {}, "flat"),
        (np.where(speeds > 20, np.nan, speeds).T, {}, "not finite"),
        ([speeds[:, 0], speeds[1:, 1]], {}, "differ in length"),
        ([], {}, "1 to 16 vehicles"),
        (speeds.T, {"step": 0.0}, "step"),
        (speeds.T, {"method": "magic"}, "retune_method must be one of"),
    ]:
        answer = call(history, **more)
        assert not answer.success
        assert cause in answer.message
    assert call(speeds.T, dry_run=True).improved
    assert list(outsider.get("ccc_controller", "beta")) == [0.6, 0, 0]

    answer = call(speeds.T)
    (beta,) = [list(gain.values) for gain in answer.gains if gain.name == "beta"]
    assert answer.cost < answer.present_cost
    assert beta[2] > 0
    outsider.wait_for(lambda: list(outsider.get("ccc_controller", "beta")) == beta)
    assert "belongs to /ccc_controller" in outsider.set("param_optimizer", v_max=20.0).reason


def test_dumped_parameters_are_taken_back(start_node, outsider, spawn, cli, tmp_path):
    """Asks what `ros2 param dump` and `load` ask, and writes what the first writes."""
    names, dump = ("cbf_filter", "ccc_controller"), tmp_path / "dump.yaml"
    nodes = [start_node(name, "delay:=0.3") for name in names]
    assert outsider.set("ccc_controller", v_max=27.0, beta=[0.1, 0.5]).successful
    assert outsider.set("cbf_filter", margin=3.0).successful
    outsider.wait_for(lambda: outsider.get("ccc_controller", "margin") == 3)
    refusal = outsider.set("ccc_controller", margin=6.0)
    assert (refusal.successful, refusal.reason) == (
        False,
        "margin belongs to /cbf_filter; set it there",
    )
    document = {f"/{name}": {"ros__parameters": {}} for name in names}
    for name in names:
        keys = outsider.call(ListParameters, f"{name}/list_parameters").result.names
        values = outsider.call(GetParameters, f"{name}/get_parameters", names=keys).values
        same = [Parameter(name=key, value=value) for key, value in zip(keys, values, strict=True)]
        loaded = outsider.call(SetParameters, f"{name}/set_parameters", parameters=same).results
        assert [result.reason for result in loaded if not result.successful] == []
        for key, value in zip(keys, values, strict=True):
            *groups, last = key.split(".")
            place = document[f"/{name}"]["ros__parameters"]
            for group in groups:
                place = place.setdefault(group, {})
            place[last] = parameter_value_to_python(value)
    dump.write_text(yaml.safe_dump(document))
    for node in nodes:
        node.terminate()

    done = cli("run", "--to", 5, "--config", dump, "--json")
    assert (json.loads(done.stdout)["beta"], "warning" in done.stderr) == ([0.1, 0.5], False)
    dump.write_text(yaml.safe_dump({f"/ego{name}": section for name, section in document.items()}))
    spawn(*cli.command, "drive", "--namespace", "ego", "--config", dump, "--no-retune")
    assert outsider.get("/ego/ccc_controller", "v_max") == 27
    assert outsider.get("/ego/cbf_filter", "delay") == 0.3


@pytest.mark.real_time
def test_the_controller_learns_no_grade_from_a_vehicle_that_ignores_it(start_node, outsider):
    """The speed stays the same whatever is asked, as if on a hill or with the driver driving."""
    tuned = ["--params-file", share() / "config/gains/default-3.yaml"]  # the plain law learns none
    start_node("ccc_controller", "v_max:=21.0", "step:=0.05", "input_timeout:=2", ros_args=tuned)
    node, status = outsider.node, FilterStatus(commanding=False)
    requests = outsider.collect(AccelStamped, "accel_desired")
    odom, radar = Odometry(), Radar(status=Radar.CLEAR)
    odom.twist.twist.linear.x = 20.0
    messages = {"odom": odom, "radar": radar, "filter_status": status}
    publishers = [(node.create_publisher(type(m), topic, 1), m) for topic, m in messages.items()]

    def send():
        for publisher, message in publishers:
            message.header.stamp = node.get_clock().now().to_msg()
            publisher.publish(message)

    def rise():
        first = len(requests)
        outsider.wait_for(lambda: len(requests) > first + 20)
        return requests[-1].accel.linear.x - requests[first].accel.linear.x

    node.create_timer(0.02, send)
    outsider.wait_for(lambda: requests and requests[-1].accel.linear.x > 0)
    outsider.wait_for(lambda: abs(rise()) < 1e-4, patience=10)
    status.commanding, status.accel_safe = True, requests[-1].accel.linear.x
    assert rise() > 0.01
