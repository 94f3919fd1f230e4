"""The adapter nodes over DDS, with messages of our own that have the fields which they read."""

import ctypes
import hashlib
import os
import subprocess
import sys
import time
from importlib import import_module
from math import cos, nan, sin
from pathlib import Path

import pytest

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import AccelStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs.msg import Odometry
from safe_ccc_msgs.msg import V2V, FilterStatus, Radar
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Bool

from safe_ccc_common.nodes.base import stamped

pytestmark = pytest.mark.xdist_group("test_messages")  # so that they are built once

HERE = Path(__file__).parent
PACKAGE = "safe_ccc_test_msgs"
SPEED = 20.0
DEGREE = 110_574.3  # m to the north, at the equator


@pytest.fixture(scope="module")
def installed(repository):
    """The folders of the package's libraries and of its Python, built once for each version."""
    sources = sorted(path for path in (HERE / PACKAGE).rglob("*") if path.is_file())
    version = hashlib.sha256(b"".join([sys.executable.encode(), *map(Path.read_bytes, sources)]))
    build = repository / ".pytest_cache" / f"{PACKAGE}_{version.hexdigest()[:12]}"
    prefix = build / "install"
    if not (build / "install_manifest.txt").exists():
        options = f"-DCMAKE_INSTALL_PREFIX={prefix}", f"-DPython3_EXECUTABLE={sys.executable}"
        for words in (
            ["-S", HERE / PACKAGE, "-B", build, "-DBUILD_TESTING=OFF", *options],
            ["--build", build, "--target", "install", "--parallel", "2"],
        ):
            done = subprocess.run(["cmake", *words], capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr
    return prefix / "lib", next(prefix.glob(f"**/*-packages/{PACKAGE}")).parent


@pytest.fixture(scope="module")
def msg(installed):
    libraries, python = installed
    # This process has read LD_LIBRARY_PATH already.
    for kind in ("generator_c", "typesupport_c", "typesupport_*_c", "generator_py"):
        for library in libraries.glob(f"*__rosidl_{kind}.so"):
            ctypes.CDLL(str(library))
    sys.path.append(str(python))
    return import_module(f"{PACKAGE}.msg")


class Stack:
    """The other stack. It repeats the messages in `sending`, and keeps what comes back."""

    def __init__(self, outsider):
        self.outsider, self.sending, self._publishers = outsider, {}, {}
        self.odom = self.sending["odom"] = Odometry(child_frame_id="base_link")
        self.odom.header.frame_id, self.odom.twist.twist.linear.x = "map", SPEED
        self._diagnostics = outsider.collect(DiagnosticArray, "/diagnostics")
        outsider.node.create_timer(0.05, self._repeat)

    def publisher(self, topic, kind):
        if topic not in self._publishers:
            self._publishers[topic] = self.outsider.node.create_publisher(kind, topic, 10)
        return self._publishers[topic]

    def _repeat(self):
        now = time.time()
        for topic, message in self.sending.items():
            message = message(now) if callable(message) else message
            if hasattr(getattr(message, "header", None), "stamp"):
                stamped(message, now)
            self.publisher(topic, type(message)).publish(message)

    def next(self, messages, condition=lambda message: True):
        """The first message from now on that meets the condition."""
        messages.clear()
        self.outsider.wait_for(lambda: any(map(condition, messages)))
        return next(filter(condition, messages))

    def diagnoses(self, text):
        self.next(self._diagnostics, lambda array: array.status[0].message == text)


@pytest.fixture
def start(outsider, spawn, installed):
    def start(executable, kind, *parameters):
        paths = dict(zip(("LD_LIBRARY_PATH", "PYTHONPATH"), installed, strict=True))
        env = os.environ | {name: f"{path}:{os.environ[name]}" for name, path in paths.items()}
        # Patient, so that a busy machine changes nothing.
        words = [w for each in ("input_timeout:=1.0", *parameters) for w in ("-p", each)]
        script = HERE / "run_adapter.py"
        spawn(sys.executable, script, executable, kind.__name__, "--ros-args", *words, env=env)
        return Stack(outsider)

    return start


def test_radar_tracks_become_a_lead_a_clear_lane_or_no_data(outsider, start, msg):
    stack = start("radar_tracks_adapter", msg.Echoes)
    radar = outsider.collect(Radar, "radar")
    echo = msg.Echo()
    echo.position.x, echo.velocity.x, echo.size.x = 42.0, -3.0, 4.0
    echoes = stack.sending["radar_tracks"] = msg.Echoes(tracks=[echo])
    echoes.header.frame_id = "radar"
    lead = stack.next(radar, lambda reading: reading.status == Radar.TARGET)
    assert (lead.gap, lead.lead_speed) == pytest.approx((40, 17))

    echoes.tracks = []
    stack.next(radar, lambda reading: reading.status == Radar.CLEAR)
    stack.odom.twist.twist.angular.z = nan
    stack.diagnoses("yaw rate not finite")
    assert stack.next(radar).status == Radar.NO_DATA


def test_tracked_objects_count_only_while_the_detector_lives(outsider, start, msg):
    stack = start("autoware_objects_adapter", msg.Things, "detector_timeout:=1.0")
    radar = outsider.collect(Radar, "radar")
    thing = msg.Thing()
    thing.kinematics.pose_with_covariance.pose.position.x = 45.8
    thing.kinematics.twist_with_covariance.twist.linear.x, thing.shape.dimensions.x = SPEED, 4.0
    things = stack.sending["tracked_objects"] = msg.Things(objects=[thing])
    things.header.frame_id = "base_link"
    stack.diagnoses("detector missing")

    stack.sending["detected_objects"] = msg.Things()
    lead = stack.next(radar, lambda reading: reading.status == Radar.TARGET)
    assert (lead.gap, lead.lead_speed) == pytest.approx((40, SPEED))

    del stack.sending["detected_objects"]
    things.objects = []
    stack.next(radar, lambda reading: reading.status == Radar.CLEAR and reading.latency > 0.1)
    stack.diagnoses("detector stale")
    assert stack.next(radar).status == Radar.NO_DATA


def engage(stack, accel):
    safe = stack.sending["accel_safe"] = AccelStamped()
    safe.accel.linear.x = accel
    stack.sending["filter_status"] = FilterStatus(commanding=True, accel_safe=accel)


def test_autowares_command_is_passed_on_guarded_and_stopped_in_reverse(outsider, start, msg):
    stack = start("autoware_control_adapter", msg.SplitCommand, "guard_upstream:=true")
    sent = outsider.collect(msg.SplitCommand, "control_cmd")
    desired = outsider.collect(AccelStamped, "accel_desired")
    downhill = stack.odom.pose.pose.orientation
    downhill.y, downhill.w, gravity = sin(0.025), cos(0.025), -9.81 * sin(0.05)
    upstream = stack.sending["upstream_control_cmd"] = msg.SplitCommand(
        lateral=msg.Steering(steering_tire_angle=0.25),
        longitudinal=msg.Pedals(velocity=25.0, acceleration=0.5),
    )
    stack.diagnoses("no filter_status yet, so nothing is sent")
    assert sent == []
    assert stack.next(desired).accel.linear.x == pytest.approx(0.5 - gravity)

    stack.sending["filter_status"] = FilterStatus(commanding=False)
    assert stack.next(sent) == upstream

    engage(stack, -1.0)
    ours = stack.next(sent, lambda c: c.longitudinal.acceleration == pytest.approx(-1 + gravity))
    assert (ours.lateral, ours.longitudinal.is_defined_acceleration) == (upstream.lateral, True)
    assert 15 < ours.longitudinal.velocity < SPEED

    upstream.longitudinal.velocity = -1.0
    stack.diagnoses("braking: upstream command in reverse")
    stopping = stack.next(sent).longitudinal
    assert (stopping.velocity, stopping.acceleration) == pytest.approx((0, -3.5 + gravity))


def test_one_override_ends_the_braking_for_a_dead_filter(outsider, start, msg):
    stack = start("ackermann_adapter", msg.DriveCommand)
    sent = outsider.collect(msg.DriveCommand, "ackermann_cmd")
    drive = msg.Drive(steering_angle=0.25, speed=30.0, acceleration=0.5)
    stack.sending["upstream_ackermann_cmd"] = msg.DriveCommand(drive=drive)
    stack.sending["driver_override"] = Bool(data=False)
    stack.odom.twist.twist.angular.z = nan  # which a command does not need
    engage(stack, 1.0)
    ours = stack.next(sent, lambda command: command.drive.speed > SPEED).drive
    assert (ours.steering_angle, ours.speed, ours.acceleration) == pytest.approx((0.25, 20.7, 1))

    del stack.sending["accel_safe"], stack.sending["filter_status"]
    assert stack.next(sent, lambda command: command.drive.acceleration == 6).drive.speed < SPEED
    stack.diagnoses("braking: accel_safe stale")
    stack.publisher("driver_override", Bool).publish(Bool(data=True))
    stack.next(sent, lambda command: command.drive == drive)
    assert stack.next(sent).drive == drive


def test_upstream_is_the_ceiling_and_a_managed_adapter_leaves_no_command_standing(
    outsider, start, msg
):
    stack = start(
        "ackermann_adapter", msg.DriveCommand, "upstream_ceiling:=true", "lifecycle:=true"
    )
    sent = outsider.collect(msg.DriveCommand, "ackermann_cmd")
    ceilings = outsider.collect(AccelStamped, "accel_ceiling")
    drive = msg.Drive(steering_angle=0.25, speed=0.0, acceleration=1.25)
    stack.sending["upstream_ackermann_cmd"] = msg.DriveCommand(drive=drive)
    stack.sending["filter_status"] = FilterStatus()

    def change(label):
        service, transition = "ackermann_adapter/change_state", Transition(label=label)
        assert outsider.call(ChangeState, service, transition=transition).success

    change("configure")
    stack.diagnoses("not active")
    assert (sent, ceilings) == ([], [])
    change("activate")
    assert stack.next(ceilings).accel.linear.x == -1.25
    engage(stack, 1.0)
    stack.next(sent, lambda command: command.drive.speed > SPEED)

    safe = stack.sending.pop("accel_safe")
    stack.sending["filter_status"] = FilterStatus(state=FilterStatus.ACTIVE)  # on the accelerator
    stack.next(sent, lambda command: command.drive == drive)
    engage(stack, safe.accel.linear.x)
    stack.next(sent, lambda command: command.drive.speed > SPEED)

    change("deactivate")
    stack.diagnoses("braking: the output adapter was deactivated")
    stopping = stack.next(sent).drive
    assert (stopping.steering_angle, stopping.acceleration) == (0.25, 3.5)
    assert stopping.speed < SPEED
    stack.sending["driver_override"] = Bool(data=True)
    stack.next(sent, lambda command: command.drive == drive)


def beacon(msg, north):
    core = msg.BeaconCore(id=[0, 0, 0, 7], latitude=round(north / DEGREE * 1e7), speed=1000)
    core.size.vehicle_length = 800
    return msg.Beacon(core_data=core)


def notice(msg, north):
    message = msg.Notice()
    parameters = message.cam.cam_parameters
    vehicle = parameters.high_frequency_container.basic_vehicle_container_high_frequency
    message.header.station_id.value, parameters.the_rest = 7, [1, 2, 3]
    parameters.basic_container.reference_position.latitude.value = round(north / DEGREE * 1e7)
    vehicle.speed.speed_value.value = 2000
    vehicle.vehicle_length.vehicle_length_value.value = 40
    return message


@pytest.mark.parametrize(("key", "broadcast"), [("bsm", beacon), ("cam", notice)])
def test_a_sender_is_placed_on_our_road(outsider, start, msg, key, broadcast):
    """Both drive north, and the sender's reference point is 4 m ahead of its rear."""
    stack = start(f"{key}_adapter", type(broadcast(msg, 0)), "v2x_time:=arrival")
    v2v, began = outsider.collect(V2V, "v2v"), time.time()

    def fix(now):
        message = NavSatFix(latitude=SPEED * (now - began) / DEGREE)
        message.status.status = 0
        return message

    stack.sending |= {"fix": fix, key: lambda now: broadcast(msg, SPEED * (now - began) + 107.8)}
    # A message that is dated by its arrival seems nearer by as much as it was late.
    heard = stack.next(v2v, lambda m: any(abs(s.distance - 100) < 1 for s in m.senders))
    (sender,) = heard.senders
    assert (sender.id, sender.speed) == (7, pytest.approx(SPEED))
    assert abs(sender.lateral_offset) < 0.5
