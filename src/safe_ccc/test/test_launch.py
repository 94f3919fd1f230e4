"""The launch files under the real `ros2 launch`, where there is one."""

import re
import shutil
import signal
from importlib.util import find_spec

import psutil
import pytest

from safe_ccc.parameters.wiring import READY

pytest.importorskip("launch_ros", reason="needs a ROS 2 install with launch_ros")
pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")

LAUNCH = ("ros2", "launch", "safe_ccc")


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


def test_ros2_bag_play_starts_once_the_nodes_are_ready(outsider, spawn, traffic):
    launch = spawn(*LAUNCH, "sim.launch.py", f"bag:={traffic}", "player:=rosbag", "rate:=2")
    output, _ = launch.communicate(timeout=120)
    assert re.search(rf"{READY}.*\[ros2-\d+\]: process started", output, re.DOTALL)
    assert launch.returncode == (0 if find_spec("ros2bag") else 1)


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
