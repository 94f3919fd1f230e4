"""The launch files under the real `ros2 launch`, where there is one."""

import os
import re
import shutil
import signal
from importlib.util import find_spec

import psutil
import pytest

pytest.importorskip("launch_ros", reason="needs a ROS 2 install with launch_ros")
pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")

LAUNCH = ("ros2", "launch", "safe_ccc")
DURATION, ENERGY = r"\nTraffic .* ([\d.]+) s\b", r"\nEnergy +([\d.]+)"


@pytest.fixture
def traffic(tmp_path):
    path = tmp_path / "traffic.csv"
    path.write_text("time,speed1\n" + "".join(f"{t},{20 + t % 3}\n" for t in range(21)))
    return path


def test_sim_prints_the_summary_of_run_and_ends_with_the_bag(outsider, spawn, cli, traffic):
    launch = spawn(*LAUNCH, "sim.launch.py", f"bag:={traffic}", "profile:=truck")
    output, errors = launch.communicate(timeout=120)
    assert launch.returncode == 0, output + errors
    assert cli("run", traffic, "--profile", "truck").stdout in output


def test_sim_fails_when_a_node_does(outsider, spawn, domain):
    launch = spawn(*LAUNCH, "sim.launch.py", "rate:=1", f"domain:={domain['ROS_DOMAIN_ID']}")
    outsider.wait_for(lambda: "plant_sim" in outsider.node.get_node_names())
    (plant,) = [p for p in psutil.Process(launch.pid).children() if "plant_sim" in p.cmdline()[1]]
    plant.kill()
    output, _ = launch.communicate(timeout=60)
    assert launch.returncode == 1
    assert "plant_sim ended with status -9" in output


@pytest.mark.real_time
@pytest.mark.skipif(not find_spec("ros2bag"), reason="needs ros2 bag play")
def test_ros2_bag_play_gives_the_result_of_our_own_player(outsider, spawn, traffic):
    def summary(*words):
        launch = spawn(
            *LAUNCH, "sim.launch.py", f"bag:={traffic}", "rate:=1", "retune:=false", *words
        )
        output, _ = launch.communicate(timeout=120)
        assert launch.returncode == 0, output
        assert "\nStops " not in output
        return [float(re.search(figure, output)[1]) for figure in (DURATION, ENERGY)]

    (duration, energy), ours = summary("player:=rosbag"), summary()
    assert [duration, pytest.approx(energy, rel=0.06)] == ours


def test_sim_names_a_bad_argument(outsider, spawn):
    launch = spawn(*LAUNCH, "sim.launch.py", "set:=gama=2")
    assert "did you mean gamma?" in launch.communicate(timeout=60)[0]
    assert launch.returncode == 1


def test_vehicle_starts_disengaged_in_its_namespace(outsider, spawn):
    from std_srvs.srv import SetBool

    launch = spawn(*LAUNCH, "vehicle.launch.py", "namespace:=car1", "filter_only:=true")
    assert outsider.call(SetBool, "/car1/engage", data=True).message == "refused: radar missing"
    assert "ccc_controller" not in outsider.node.get_node_names()
    launch.send_signal(signal.SIGINT)
    assert launch.wait(timeout=30) == 0


def test_ros2_lifecycle_manages_the_vehicles_nodes(outsider, spawn):
    launch = spawn(*LAUNCH, "vehicle.launch.py", "lifecycle:=true", "retune:=false")

    def lifecycle(verb, *words):
        command = spawn("ros2", "lifecycle", verb, "--no-daemon", "--spin-time", 3, *words)
        return command.communicate(timeout=60)[0].splitlines()

    for node in ("/cbf_filter", "/ccc_controller"):
        assert outsider.get(node, "lifecycle") is True
    assert sorted(lifecycle("nodes")) == ["/cbf_filter", "/ccc_controller"]
    for transition in ("configure", "activate"):
        assert lifecycle("set", "/cbf_filter", transition) == ["Transitioning successful"]
    assert lifecycle("get", "/cbf_filter") == ["active [3]"]
    launch.send_signal(signal.SIGINT)
    assert launch.wait(timeout=30) == 0


def test_an_including_file_gives_the_vehicle_its_namespace_and_clock(outsider, spawn, tmp_path):
    (tmp_path / "car.yaml").write_text("/ego/cbf_filter: {ros__parameters: {tau: 1.5}}")
    (tmp_path / "stack.launch.xml").write_text(
        """<launch><group>
          <push_ros_namespace namespace="ego"/>
          <set_parameter name="use_sim_time" value="true"/>
          <set_parameter name="wheel_base" value="2.8"/>
          <include file="$(find-pkg-share safe_ccc)/launch/vehicle.launch.py">
            <arg name="filter_only" value="True"/><arg name="params_file" value="~/car.yaml"/>
          </include>
        </group></launch>"""
    )
    at_home = os.environ | {"HOME": str(tmp_path)}
    launch = spawn("ros2", "launch", tmp_path / "stack.launch.xml", env=at_home)
    assert outsider.get("/ego/cbf_filter", "use_sim_time") is True
    assert outsider.get("/ego/cbf_filter", "tau") == 1.5
    publishers = outsider.node.count_publishers
    assert (publishers("/ego/accel_safe"), publishers("/accel_safe")) == (1, 0)
    launch.send_signal(signal.SIGINT)
    assert launch.wait(timeout=30) == 0


def test_a_node_of_an_including_file_hears_the_simulation(outsider, spawn, traffic, tmp_path):
    (tmp_path / "study.launch.xml").write_text(
        f"""<launch>
          <push_ros_namespace namespace="ego"/>
          <include file="$(find-pkg-share safe_ccc)/launch/sim.launch.py">
            <arg name="bag" value="{traffic}"/><arg name="rate" value="3"/>
          </include>
          <executable output="screen"
            cmd="ros2 topic echo --no-daemon --once /ego/radar safe_ccc_msgs/msg/Radar"/>
        </launch>"""
    )
    heard_here = outsider.collect(pytest.importorskip("safe_ccc_msgs.msg").Radar, "/ego/radar")
    launch = spawn(
        "ros2", "launch", tmp_path / "study.launch.xml", stdout=(tmp_path / "log").open("w")
    )
    outsider.wait_for(lambda: launch.poll() is not None)
    assert (launch.returncode, heard_here) == (0, [])
    assert "lead_speed:" in (tmp_path / "log").read_text()
