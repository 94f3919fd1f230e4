"""`safe-ccc drive` on the wall clock, in a vehicle that speaks only the documented topics."""

import time
from collections import deque
from random import Random

import pytest

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import V2V, FilterStatus, Radar, V2VSender
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from safe_ccc.parameters.safety import Barrier
from safe_ccc.safety.barrier import barrier_value

DELAY = 0.2


class Car:
    """A vehicle behind a lead, with sensors that are best-effort and not synchronised."""

    def __init__(self, outsider, namespace, speed, gap):
        self.outsider, self.namespace, self.node = outsider, namespace, outsider.node
        self.speed, self.gap, self.lead_speed = speed, gap, speed
        self.lead_accel = self.pedal = self.accel = 0.0
        self.radar_works, self.overriding = True, False
        self.lowest_h, self.commands, self.pending = float("inf"), [], deque()
        self.status = FilterStatus(reason="nothing heard")
        self.random, self.time = Random(1), time.time()
        self.topics = {
            name: self.node.create_publisher(kind, f"{namespace}/{name}", qos_profile_sensor_data)
            for name, kind in [
                ("odom", Odometry),
                ("radar", Radar),
                ("v2v", V2V),
                ("driver_override", Bool),
            ]
        }
        self.node.create_subscription(AccelStamped, f"{namespace}/accel_safe", self.on_command, 10)
        self.node.create_subscription(
            FilterStatus, f"{namespace}/filter_status", lambda m: setattr(self, "status", m), 10
        )
        for period, send in [(0.02, self.send_odom), (0.05, self.send_radar), (0.1, self.send_v2v)]:
            self.node.create_timer(period, send)

    def on_command(self, command):
        sent = command.header.stamp.sec + command.header.stamp.nanosec / 1e9
        self.commands.append(command.accel.linear.x)
        self.pending.append((sent + DELAY, command.accel.linear.x))

    def move(self):
        now = time.time()
        while self.time < now:
            while self.pending and self.pending[0][0] <= self.time:
                self.accel = self.pending.popleft()[1]
            tick = min(0.002, now - self.time + 1e-6)
            accel = max(self.accel, -6.0) if self.status.commanding else self.pedal
            self.gap += (self.lead_speed - self.speed) * tick
            self.speed = max(self.speed + accel * tick, 0.0)
            self.lead_speed = max(self.lead_speed + self.lead_accel * tick, 0.0)
            self.time += tick
        if self.status.commanding:
            h = barrier_value(self.gap, self.speed, self.lead_speed, 6.0, Barrier())
            self.lowest_h = min(self.lowest_h, h)

    def send(self, topic, message):
        message.header.stamp.sec, message.header.stamp.nanosec = divmod(int(self.time * 1e9), 10**9)
        self.topics[topic].publish(message)

    def send_odom(self):
        self.move()
        odom = Odometry()
        odom.twist.twist.linear.x = self.speed
        self.send("odom", odom)
        self.topics["driver_override"].publish(Bool(data=self.overriding))

    def send_radar(self):
        self.move()
        if self.radar_works:
            self.send("radar", Radar(status=Radar.TARGET, gap=self.gap, lead_speed=self.lead_speed))

    def send_v2v(self):
        self.move()
        senders = [
            V2VSender(
                id=k,
                latency=self.random.uniform(0, 0.08),
                distance=self.gap + 30 * k,
                speed=self.lead_speed,
            )
            for k in range(3)
        ]
        self.send("v2v", V2V(senders=senders))

    def engage(self, on=True):
        return self.outsider.call(SetBool, f"{self.namespace}/engage", data=on)

    def clear_fault(self):
        return self.outsider.call(Trigger, f"{self.namespace}/clear_fault")

    def until(self, condition):
        self.outsider.wait_for(condition)

    def drive_for(self, duration):
        end = time.time() + duration
        self.until(lambda: time.time() > end)


@pytest.mark.real_time
def test_engage_follow_stop_override_and_fault(outsider, spawn, cli):
    drive = spawn(*cli.command, "drive", "--set", "time_gap=1.6", "--set", "require_override=true")
    diagnostics = outsider.collect(DiagnosticArray, "/diagnostics")

    def health(node):
        reports = [s for m in diagnostics for s in m.status if s.name == f"/{node}"]
        return {v.key: v.value for v in reports[-1].values} if reports else {}

    assert outsider.call(SetBool, "engage", data=True).message == "refused: radar missing"
    car = Car(outsider, "", speed=15.0, gap=32.0)
    car.until(lambda: health("ccc_controller").get("vehicles_followed") == "3")
    car.pedal = -0.5
    car.drive_for(1)
    assert (car.status.state, car.commands) == (FilterStatus.OFF, [])

    car.until(lambda: car.engage().success)
    car.accel, car.pedal = car.pedal, 0.0
    car.drive_for(3)
    assert car.commands[0] == pytest.approx(-0.5, abs=0.3)
    assert car.status.state == FilterStatus.ACTIVE
    assert abs(car.speed - car.lead_speed) < 2

    assert outsider.set("ccc_controller", v_max=12.0, time_gap=1.2).successful
    car.until(lambda: car.speed < 13.5)
    car.lead_accel = -8.0
    car.until(lambda: car.speed == 0)
    assert min(car.commands) < -2

    car.overriding = True
    car.until(lambda: not car.status.commanding)
    assert (car.status.state, car.status.reason) == (FilterStatus.OFF, "driver override")
    assert car.engage().message == "refused: the driver is overriding"
    car.lead_accel, car.overriding = 2.0, False
    car.until(lambda: car.engage().success)
    car.until(lambda: car.speed > 3)

    car.radar_works = False
    car.until(lambda: car.speed == 0)
    assert car.status.reason == "stopping: radar stale"
    assert not car.clear_fault().success
    car.radar_works = True
    car.until(lambda: float(health("cbf_filter")["radar_age_s"]) < 0.25)
    assert (car.status.state, car.speed, health("cbf_filter")["state"]) == (
        FilterStatus.FAULT,
        0,
        "fault",
    )
    assert "clear the fault first" in car.engage().message
    assert car.clear_fault().success
    car.until(lambda: car.status.state == FilterStatus.OFF)

    assert car.lowest_h >= 0
    assert "last_retune" in health("traffic_monitor")
    assert "override_age_s" in health("cbf_filter")
    drive.terminate()
    assert drive.wait(timeout=30) == 0


@pytest.mark.real_time
def test_two_vehicles_share_a_domain_at_different_rates(outsider, spawn, cli):
    for name, step in (("a", 0.05), ("b", 0.02)):
        spawn(*cli.command, "drive", "--namespace", name, "--no-retune", "--set", f"step={step}")
    stopping, cruising = Car(outsider, "/a", 12.0, 28.0), Car(outsider, "/b", 20.0, 45.0)
    stopping.until(lambda: stopping.engage().success)
    stopping.drive_for(0.5)
    assert cruising.commands == []
    cruising.until(lambda: cruising.engage().success)
    stopping.lead_accel = -8.0
    stopping.until(lambda: stopping.speed < 2)
    assert cruising.speed > 17
    cruising.lead_accel = -8.0
    cruising.until(lambda: cruising.speed < 2)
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


@pytest.mark.real_time
def test_the_nodes_go_on_after_the_clock_jumps_back(outsider, spawn, cli):
    spawn(*cli.command, "drive", "--use-sim-time", "--no-retune")
    statuses = outsider.collect(FilterStatus, "filter_status")
    publish = {
        kind: outsider.node.create_publisher(kind, name, 10).publish
        for kind, name in [(Clock, "/clock"), (Odometry, "odom"), (Radar, "radar")]
    }
    now = [1000.0]

    def tick():
        now[0] += 0.02
        clock, odom, radar = Clock(), Odometry(), Radar(status=Radar.CLEAR)
        clock.clock.sec, clock.clock.nanosec = divmod(round(now[0] * 1e9), 10**9)
        odom.header.stamp = radar.header.stamp = clock.clock
        for message in (clock, odom, radar):
            publish[type(message)](message)

    def is_healthy(since, until):
        return (
            statuses
            and since <= statuses[-1].header.stamp.sec < until
            and statuses[-1].accel_desired > 0
        )

    outsider.node.create_timer(0.02, tick)
    outsider.wait_for(lambda: is_healthy(1000, 2000))
    now[0] = 10.0
    outsider.wait_for(lambda: is_healthy(11, 1000))
    assert outsider.call(SetBool, "engage", data=True).success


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
