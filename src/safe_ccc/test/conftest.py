import json
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from safe_ccc.graph.isolation import private_domain
from v2v_sim.recordings.recording import Recording


@pytest.fixture(scope="session")
def michigan(recordings):
    return lambda run: recordings / f"michigan/8vehicles_{run}.mat"


@pytest.fixture(scope="session")
def clean_openacc(recordings):
    return [recordings / f"openacc/{name}.csv" for name in ("JRC-VC_280219_part2", "dynamic_part1")]


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def chain():
    """Makes a recording from speeds over time, front first, with the ego in the seat behind."""

    def make(*speeds, duration=60.0, start_speed=None, start_gap=np.nan):
        time = (0.1 * np.arange(round(duration * 10) + 1)).round(6)
        columns = [
            np.broadcast_to(speed(time) if callable(speed) else speed, time.shape)
            for speed in speeds
        ]
        ego = np.full(time.shape, columns[-1][0] if start_speed is None else start_speed)
        speed = np.column_stack([*columns, ego]).astype(float)
        gap = np.full(speed.shape, np.nan)
        gap[:, -1] = start_gap
        return Recording(
            time, tuple(range(1, len(speeds) + 2)), speed, gap, "made up", synthetic=True
        )

    return make


class Cli:
    """Runs safe-ccc as a process of its own."""

    command = (sys.executable, "-m", "safe_ccc")

    def __call__(self, *words, **options):
        words = [*self.command, *map(str, words)]
        return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)

    def json(self, *words):
        done = self(*words, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def error(self, *words):
        """The one line that bad input gets."""
        done = self(*words)
        assert (done.returncode, done.stdout) == (2, ""), done.stderr
        (line,) = done.stderr.splitlines()
        return line


@pytest.fixture(scope="session")
def cli():
    return Cli()


class Plain:
    """Plain objects with the fields of ROS messages. A point in the plane is a complex number."""

    @staticmethod
    def header(time, frame=""):
        sec, nanosec = divmod(round(time * 1e9), 10**9)
        return SimpleNamespace(stamp=SimpleNamespace(sec=sec, nanosec=nanosec), frame_id=frame)

    @staticmethod
    def vector(point, z=0.0):
        return SimpleNamespace(x=point.real, y=point.imag, z=z)

    def pose(self, point, yaw):
        turn = SimpleNamespace(x=0.0, y=0.0, z=np.sin(yaw / 2), w=np.cos(yaw / 2))
        return SimpleNamespace(pose=SimpleNamespace(position=self.vector(point), orientation=turn))

    def odom(self, time, speed, yaw_rate=0.0, position=0j, yaw=0.0):
        twist = SimpleNamespace(linear=self.vector(speed), angular=self.vector(0j, yaw_rate))
        return SimpleNamespace(
            header=self.header(time, "map"),
            child_frame_id="base_link",
            pose=self.pose(position, yaw),
            twist=SimpleNamespace(twist=twist),
        )


@pytest.fixture(scope="session")
def plain():
    return Plain()


@pytest.fixture
def domain():
    """The environment of a DDS domain of this test's own, on loopback."""
    pytest.importorskip("rclpy")
    with private_domain() as environment:
        yield environment


class Outsider:
    """A plain rclpy node in this process, as any user's program would have."""

    def __init__(self):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor

        self.context = rclpy.Context()
        self.context.init()
        self.node = rclpy.create_node("outsider", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)

    def wait_for(self, condition, patience=60):
        deadline = time.monotonic() + patience
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            self.executor.spin_once(timeout_sec=0.02)

    def call(self, kind, name, **request):
        client = self.node.create_client(kind, name)
        self.wait_for(client.service_is_ready)
        answer = client.call_async(kind.Request(**request))
        self.wait_for(answer.done, patience=120)
        self.node.destroy_client(client)
        return answer.result()

    def collect(self, kind, topic, qos=100):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def set(self, node, **values):
        from rcl_interfaces.srv import SetParametersAtomically
        from rclpy.parameter import Parameter

        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        service = f"{node}/set_parameters_atomically"
        return self.call(SetParametersAtomically, service, parameters=parameters).result

    def get(self, node, name):
        from rcl_interfaces.srv import GetParameters
        from rclpy.parameter import parameter_value_to_python

        (value,) = self.call(GetParameters, f"{node}/get_parameters", names=[name]).values
        return parameter_value_to_python(value)


@pytest.fixture
def outsider(domain, monkeypatch, tmp_path):
    """Processes that the test starts inherit its domain."""
    for name, value in {**domain, "ROS_LOG_DIR": str(tmp_path / "ros_log")}.items():
        monkeypatch.setenv(name, value)
    outsider = Outsider()
    yield outsider
    outsider.node.destroy_node()
    outsider.context.shutdown()


@pytest.fixture
def spawn():
    """Starts processes that are ended with the test, whatever becomes of it."""
    started = []

    def start(*words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        started.append(subprocess.Popen([str(word) for word in words], **options))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        try:
            process.communicate(timeout=10)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        except ValueError:  # the test has read its output already
            pass


@pytest.fixture
def start_node(outsider, spawn):
    """Starts one node by itself, as `ros2 run` does, with parameters as NAME:=VALUE."""

    def start(name, *parameters, ros_args=(), **options):
        words = [word for parameter in parameters for word in ("-p", parameter)]
        module = f"safe_ccc.nodes.{name}"
        return spawn(sys.executable, "-m", module, "--ros-args", *words, *ros_args, **options)

    return start


@pytest.fixture
def start_sim(outsider, spawn, cli, domain):
    return lambda *words: spawn(*cli.command, "sim", "--domain", domain["ROS_DOMAIN_ID"], *words)


@pytest.fixture
def driving(outsider, start_sim):
    """Starts `sim`, and returns once the vehicle is under way."""
    from safe_ccc_msgs.msg import FilterStatus

    def start(*words):
        statuses = outsider.collect(FilterStatus, "filter_status")
        process = start_sim(*words)
        outsider.wait_for(lambda: statuses and statuses[-1].header.stamp.sec >= 3)
        return process

    return start


@pytest.fixture
def node_process(outsider):
    """Finds a node among the children of `sim`, as soon as it is there."""

    def find(sim, name):
        def matches():
            children = psutil.Process(sim.pid).children()
            return [p for p in children if any(word.endswith(f".{name}") for word in p.cmdline())]

        outsider.wait_for(matches)
        return matches()[0]

    return find
