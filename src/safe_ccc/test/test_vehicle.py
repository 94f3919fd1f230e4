"""`safe-ccc drive` in a vehicle that speaks only the documented topics."""

import runpy
import time
from collections import deque
from math import cos, inf, sin
from random import Random

import numpy as np
import pytest

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import AccelStamped, PoseStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from nav_msgs.msg import Odometry, Path
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import V2V, Alert, ControllerStatus, FilterStatus, Radar, V2VSender
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger
from visualization_msgs.msg import MarkerArray

from safe_ccc.nodes.commands import accel_message
from safe_ccc.parameters.safety import Barrier
from safe_ccc.safety.barrier import barrier_value
from safe_ccc_common.nodes.base import latched, seconds, stamped

DELAY, TICK = 0.2, 0.05  # s


class Car:
    """A vehicle behind a lead, with best-effort sensors. `sending` holds more to send each tick."""

    def __init__(self, outsider, speed, gap, namespace=""):
        self.outsider, self.namespace, self.node = outsider, namespace, outsider.node
        self.speed, self.gap, self.lead_speed = speed, gap, speed
        self.position = self.lead_accel = self.pedal = self.accel = 0.0
        self.lowest_h, self.commands, self.pending = inf, [], deque()
        self.status, self.controller = FilterStatus(reason="nothing heard"), ControllerStatus()
        self.random, self.time, self.publishers = Random(1), time.time(), {}
        self.sending = {"odom": self.odom, "radar": self.radar, "v2v": self.v2v}
        self.sending["driver_override"] = Bool()
        self.diagnostics = outsider.collect(DiagnosticArray, "/diagnostics")
        for kind, topic, take in [
            (AccelStamped, "accel_safe", self.on_command),
            (FilterStatus, "filter_status", lambda m: setattr(self, "status", m)),
            (ControllerStatus, "controller_status", lambda m: setattr(self, "controller", m)),
        ]:
            self.node.create_subscription(kind, f"{namespace}/{topic}", take, 10)

    def on_command(self, command):
        self.commands.append(command.accel.linear.x)
        self.pending.append((seconds(command.header.stamp) + DELAY, command.accel.linear.x))

    def move(self, now):
        while self.time < now:
            while self.pending and self.pending[0][0] <= self.time:
                self.accel = self.pending.popleft()[1]
            tick = min(0.002, now - self.time + 1e-6)
            accel = max(self.accel, -6.0) if self.status.commanding else self.pedal
            self.position += self.speed * tick
            self.gap += (self.lead_speed - self.speed) * tick
            self.speed = max(self.speed + accel * tick, 0.0)
            self.lead_speed = max(self.lead_speed + self.lead_accel * tick, 0.0)
            self.time += tick
        if self.status.commanding:
            h = barrier_value(self.gap, self.speed, self.lead_speed, 6.0, Barrier())
            self.lowest_h = min(self.lowest_h, h)
        for topic, source in self.sending.items():
            message = source() if callable(source) else source
            if topic not in self.publishers:
                name, qos = f"{self.namespace}/{topic}", qos_profile_sensor_data
                self.publishers[topic] = self.node.create_publisher(type(message), name, qos)
            self.publishers[topic].publish(
                stamped(message, now) if hasattr(message, "header") else message
            )

    def odom(self):
        odom = Odometry()
        odom.header.frame_id = "map"
        odom.pose.pose.position.x, odom.twist.twist.linear.x = self.position, self.speed
        return odom

    def radar(self):
        if self.gap == inf:
            return Radar(status=Radar.CLEAR)
        return Radar(status=Radar.TARGET, gap=self.gap, lead_speed=self.lead_speed)

    def v2v(self):
        late, ahead = self.random.uniform(0, 0.08), range(3 * (self.gap < inf))
        return V2V(
            senders=[
                V2VSender(id=k, latency=late, distance=self.gap + 30 * k, speed=self.lead_speed)
                for k in ahead
            ]
        )

    def engage(self, on=True):
        return self.outsider.call(SetBool, f"{self.namespace}/engage", data=on)

    def clear_fault(self):
        return self.outsider.call(Trigger, f"{self.namespace}/clear_fault")

    def health(self, node):
        """The node's next report."""
        self.diagnostics.clear()

        def reports():
            return [s for m in self.diagnostics for s in m.status if s.name == f"/{node}"]

        self.outsider.wait_for(reports)
        return {"": reports()[0].message} | {v.key: v.value for v in reports()[0].values}


class ClockedCar(Car):
    """Gives the nodes /clock, and waits for them at each tick, so that load changes nothing."""

    def __init__(self, outsider, speed, gap):
        super().__init__(outsider, speed, gap)
        self.time = self.now = 1000.0
        self.clock = self.node.create_publisher(Clock, "/clock", 10)
        self.awaited = {"status", "controller"}
        self.node.create_timer(0.1, self.tell_time)

    def tell_time(self):
        clock = Clock()
        clock.clock.sec, clock.clock.nanosec = divmod(round(self.now * 1e9), 10**9)
        self.clock.publish(clock)

    def tick(self):
        self.move(self.now)
        self.now = round(self.now + TICK, 2)
        self.tell_time()
        end = time.monotonic() + 1
        self.outsider.wait_for(
            lambda: all(map(self.keeps_up, self.awaited)) or time.monotonic() > end
        )

    def keeps_up(self, name):
        """A period, and one tick by which a timer may be late."""
        return -1e-6 < self.now - seconds(getattr(self, name).header.stamp) < 0.1 + TICK + 1e-6

    def meet(self):
        """Ticks freely until the nodes have heard the clock, and then until they have met."""
        while not all(map(self.keeps_up, self.awaited)):
            self.time = self.now = round(self.now + TICK, 2)
            self.tell_time()
            end = time.monotonic() + TICK
            self.outsider.wait_for(lambda end=end: time.monotonic() > end)
            assert self.now < 1060
        return self

    def until(self, condition, patience=60):
        end = self.now + patience
        while not condition():
            assert self.now < end, self.status
            self.tick()

    def drive_for(self, duration):
        for _ in range(round(duration / TICK)):
            self.tick()

    def take_over(self):
        self.until(lambda: self.engage().success)
        self.accel, self.pedal = self.pedal, 0.0
        self.until(lambda: self.status.commanding)


@pytest.fixture
def drive(outsider, spawn, cli):
    """A node may hear a tick later than another, and so take that one's stamps for the future."""
    clocked = "--use-sim-time", "--set", "clock_tolerance=0.2"
    return lambda *words: spawn(*cli.command, "drive", *clocked, *words)


def test_engage_follow_stop_override_and_fault(outsider, drive):
    process = drive("--set", "time_gap=1.6", "--set", "require_override=true")
    assert outsider.call(SetBool, "engage", data=True).message == "refused: radar missing"
    car = ClockedCar(outsider, speed=15.0, gap=32.0).meet()
    car.until(lambda: list(car.controller.places) == [1, 2, 3])
    car.pedal = -0.5
    car.drive_for(1)
    assert (car.status.state, car.commands) == (FilterStatus.OFF, [])

    car.take_over()
    car.drive_for(3)
    assert car.commands[0] == pytest.approx(-0.5, abs=0.3)
    assert car.status.state == FilterStatus.ACTIVE
    assert abs(car.speed - car.lead_speed) < 2

    assert outsider.set("ccc_controller", v_max=12.0, time_gap=1.2).successful
    car.until(lambda: car.speed < 13.5)
    health = car.health("ccc_controller")
    assert (health["source"], health["vehicles_followed"]) == (car.controller.source, "3")
    car.lead_accel = -8.0
    car.until(lambda: car.speed == 0)
    assert min(car.commands) < -2

    car.sending["driver_override"].data = True
    car.until(lambda: not car.status.commanding)
    assert (car.status.state, car.status.reason) == (FilterStatus.OFF, "driver override")
    assert car.engage().message == "refused: the driver is overriding"
    car.lead_accel, car.sending["driver_override"].data = 2.0, False
    car.take_over()
    car.until(lambda: car.speed > 3)

    del car.sending["radar"]
    car.until(lambda: car.speed == 0)
    assert car.status.reason == "stopping: radar stale"
    assert not car.clear_fault().success
    car.sending["radar"] = car.radar
    car.drive_for(1)
    health = car.health("cbf_filter")
    assert (car.status.state, car.speed, health["state"]) == (FilterStatus.FAULT, 0, "fault")
    assert max(float(health["radar_age_s"]), float(health["override_age_s"])) < 0.25
    assert "clear the fault first" in car.engage().message
    assert car.clear_fault().message == "cleared the fault (radar stale); disengaged"
    car.until(lambda: car.status.state == FilterStatus.OFF)

    assert car.lowest_h >= 0
    assert "last_retune" in car.health("traffic_monitor")
    assert not outsider.node.create_client(GetState, "cbf_filter/get_state").service_is_ready()
    process.terminate()
    assert process.wait(timeout=30) == 0


def test_the_vehicle_is_shared_with_a_planner_and_a_driver(outsider, drive, repository):
    drive("--no-retune", "--set", "require_ceiling=true")
    towards_light = runpy.run_path(str(repository / "examples/traffic_light.py"))["ceiling"]
    car, line = ClockedCar(outsider, speed=12.0, gap=inf).meet(), 80.0
    alerts = outsider.collect(Alert, "alert", latched())
    markers = outsider.collect(MarkerArray, "markers")

    def labels():
        return {marker.ns: marker.text for array in markers[-6:] for marker in array.markers}

    def planner():
        return accel_message(0.0, min(towards_light(line - car.position, car.speed), 10.0))

    car.until(lambda: car.engage().message == "refused: ceiling missing")
    car.sending["accel_ceiling"] = planner
    car.take_over()
    car.until(lambda: car.speed < 6)
    outsider.wait_for(lambda: car.controller.source == labels().get("source") == "ceiling")
    car.until(lambda: car.speed < 0.01)
    car.drive_for(1)
    assert 0 < line - car.position < 2
    line, car.commands = inf, []
    car.until(lambda: car.speed > 5)
    assert max(np.diff(np.maximum(car.commands, 0))) < 0.8  # the brake alone may let go at once

    car.gap, car.lead_speed = 30.0, 8.0
    car.pedal, pedal = 2.0, Bool(data=True)
    car.sending["accelerator_pressed"] = pedal
    car.until(lambda: not car.status.commanding)
    car.commands.clear()
    car.drive_for(1)
    car.pedal = 0.0
    car.gap, car.lead_speed = 0.7 * car.speed + 2, car.speed
    car.drive_for(1)
    assert (car.status.state, car.commands) == (FilterStatus.ACTIVE, [])
    pedal.data, car.accel = False, 0.0
    car.drive_for(3)
    assert -3 <= min(car.commands) < 0
    assert {alert.alert for alert in alerts} == {""}

    del car.sending["accel_ceiling"]
    car.until(lambda: alerts[-1].level == Alert.TAKE_OVER)
    assert alerts[-1].cause == "ceiling stale"
    car.until(lambda: car.status.state == FilterStatus.FAULT, patience=0.2)
    car.engage(False)
    car.gap, car.speed, car.lead_speed = 5.0, car.speed + 1, 0.0
    car.drive_for(0.4)
    outsider.wait_for(lambda: labels().get("alert") == "COLLISION")
    assert car.health("cbf_filter")["alert"] == "collision"
    late = outsider.collect(Alert, "alert", latched())
    outsider.wait_for(lambda: late)
    assert late[0].level == Alert.COLLISION


def test_a_bend_in_the_path_slows_the_vehicle_and_a_dead_planner_lifts_no_limit(outsider, drive):
    drive("--no-retune", "--adapter", "path", "--set", "lateral_accel=1")
    car = ClockedCar(outsider, speed=14.0, gap=inf).meet()

    def path():
        """The car keeps straight on, with the bend of 100 m radius drawn from where it is."""
        message, entry = Path(), max(100 - car.position, 0.0)
        message.header.frame_id = "base_link"
        for along in range(0, 200, 5):
            turn, pose = max(along - entry, 0.0) / 100, PoseStamped()
            pose.pose.position.x = min(along, entry) + 100 * sin(turn)
            pose.pose.position.y = 100 * (1 - cos(turn))
            message.poses.append(pose)
        return message

    car.sending["path"] = path
    car.take_over()
    car.until(lambda: car.position > 100)
    assert 9 < car.speed < 10.3
    del car.sending["path"]
    car.drive_for(5)
    assert (car.speed < 10.3, car.controller.source) == (True, "speed limit")
    assert car.health("path_adapter")[""] in ("path stale", "we are not on the path")


def change(outsider, node, *labels):
    """Asks what `ros2 lifecycle set` asks, and returns what `ros2 lifecycle get` would print."""
    for label in labels:
        transition = Transition(label=label)
        assert outsider.call(ChangeState, f"{node}/change_state", transition=transition).success
    return outsider.call(GetState, f"{node}/get_state").current_state.label


def test_managed_nodes_wait_to_be_activated_and_never_let_go_of_the_brake(outsider, drive):
    drive("--lifecycle")
    car = ClockedCar(outsider, speed=12.0, gap=30.0)
    nodes = "param_optimizer", "traffic_monitor", "ccc_controller", "cbf_filter"
    for node in nodes:
        assert change(outsider, node) == "unconfigured"
        too_soon = Transition(id=Transition.TRANSITION_ACTIVATE)
        assert not outsider.call(ChangeState, f"{node}/change_state", transition=too_soon).success
        assert change(outsider, node, "configure") == "inactive"
    car.awaited = set()
    car.drive_for(1)
    assert car.health("ccc_controller")[""] == "not active"
    assert car.engage().message == "refused: cbf_filter is not active"
    assert outsider.call(Trigger, "retune").message == "refused: traffic_monitor is not active"
    assert (car.status.reason, car.controller.source) == ("nothing heard", "")
    assert {change(outsider, node, "activate") for node in nodes} == {"active"}
    car.awaited = {"status", "controller"}
    car.meet()

    for node, label, lead_accel, cause in [
        ("cbf_filter", "deactivate", -6.0, "cbf_filter was deactivated"),
        ("ccc_controller", "deactivate", -6.0, "command stale"),
        ("ccc_controller", "deactivate", 1.0, "command stale"),
        ("cbf_filter", "shutdown", 1.0, "cbf_filter was deactivated"),
    ]:
        car.lead_accel = 2.0
        car.take_over()
        car.until(lambda: car.speed > 4)
        car.lead_accel = lead_accel
        car.until(lambda: car.commands[-1] < -0.5 if car.lead_accel < 0 else car.commands[-1] > 0.3)
        change(outsider, node, label)
        car.awaited = {"status"} if node == "ccc_controller" else car.awaited
        car.tick()
        before, car.commands = car.commands[-1], []
        car.until(lambda: car.speed == 0)
        car.lead_accel = 2.0  # which must not draw us on
        car.drive_for(2)
        assert max(car.commands) <= (max(before, -1.5) if lead_accel < 0 else 0), node
        assert (car.speed, car.status.reason) == (0, f"stopping: {cause}")
        if label == "deactivate":
            change(outsider, node, "cleanup", "configure", "activate")
            car.awaited = {"status", "controller"}
            car.drive_for(0.5)
            assert (car.status.state, car.commands[-1] < 0) == (FilterStatus.FAULT, True)
            assert car.clear_fault().success
    assert (change(outsider, "cbf_filter"), car.lowest_h >= 0) == ("finalized", True)

    car.sending["driver_override"].data = True
    car.until(lambda: not car.status.commanding)
    car.commands.clear()
    car.drive_for(0.5)
    assert car.commands == []


@pytest.mark.real_time
def test_two_vehicles_share_a_domain_and_the_wall_clock_at_different_rates(outsider, spawn, cli):
    patient = "--set", "input_timeout=1", "--set", "period_slack=0.5"  # with a busy machine
    for name, step in (("a", 0.05), ("b", 0.02)):
        words = "--namespace", name, "--no-retune", "--set", f"step={step}", *patient
        spawn(*cli.command, "drive", *words)
    stopping, cruising = Car(outsider, 6.0, 22.0, "/a"), Car(outsider, 8.0, 26.0, "/b")
    for car in (stopping, cruising):
        outsider.node.create_timer(0.03, lambda car=car: car.move(time.time()))
    outsider.wait_for(lambda: stopping.engage().success)
    outsider.wait_for(lambda: len(stopping.commands) > 5)
    assert cruising.commands == []
    outsider.wait_for(lambda: cruising.engage().success)
    stopping.lead_accel = -8.0
    outsider.wait_for(lambda: stopping.speed < 3)
    assert cruising.speed > 7
    cruising.lead_accel = -8.0
    outsider.wait_for(lambda: cruising.speed < 3)
    assert min(stopping.lowest_h, cruising.lowest_h) >= 0


def test_qos_and_topics_can_be_overridden(outsider, spawn, cli, tmp_path):
    config = tmp_path / "qos.yaml"
    config.write_text(
        "/**:\n  ros__parameters:\n    qos_overrides:\n      /speed:\n        subscription:\n"
        "          reliability: reliable\n"
    )
    spawn(*cli.command, "drive", "--filter-only", "--config", config, "--remap", "odom:=/speed")
    subscriptions = outsider.node.get_subscriptions_info_by_topic
    outsider.wait_for(lambda: subscriptions("/speed") and subscriptions("/radar"))
    assert [s.qos_profile.reliability.name for s in subscriptions("/speed")] == ["RELIABLE"]
    assert [s.qos_profile.reliability.name for s in subscriptions("/radar")] == ["BEST_EFFORT"]
    assert "ccc_controller" not in outsider.node.get_node_names()


def test_the_nodes_go_on_after_the_clock_jumps_back(outsider, drive):
    drive("--no-retune")
    car = ClockedCar(outsider, speed=0.0, gap=inf).meet()
    car.until(lambda: car.status.accel_desired > 0)
    car.now = 10.0
    car.meet().until(lambda: car.now > 11 and car.status.accel_desired > 0)
    assert car.engage().success


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--adapter", "sonar"], "unknown adapter 'sonar'"),
        (["--adapter", "radar_tracks", "--adapter", "autoware_objects"], "both provide the radar"),
        (["--namespace", "my car"], "not a ROS namespace"),
        (["--remap", "odom=speed"], "OLD:=NEW"),
        (["--no-filter"], "needs the sampled filter"),
        (["--profile", "paper"], "simulation only"),
    ],
)
def test_drive_refuses_what_cannot_work(outsider, cli, words, cause):
    assert cause in cli.error("drive", *words)
