"""Latency of cbf_filter against a bare rclpy relay, and missed periods under load.

./ccc exec python benchmarks/real_time.py
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from itertools import cycle
from time import monotonic, perf_counter
from typing import Any

import numpy as np
import rclpy
from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from safe_ccc_msgs.msg import V2V, Radar, SpeedHistory, V2VSender
from safe_ccc_msgs.srv import OptimizeGains
from std_srvs.srv import SetBool

from safe_ccc.graph.isolation import private_domain
from safe_ccc.graph.supervisor import Supervisor
from safe_ccc.graph.vehicle import VehicleOptions, prepare_vehicle
from safe_ccc.sim.options import Options
from safe_ccc_common.nodes.base import spin

RELAY = """
import sys
import rclpy
from geometry_msgs.msg import AccelStamped
from safe_ccc_common.nodes.base import spin
rclpy.init()
name = sys.argv[1]
node = rclpy.create_node(name)
out = node.create_publisher(AccelStamped, name + "_out", 10)
node.create_subscription(AccelStamped, name + "_in", out.publish, 10)
rclpy.spin(node) if name == "bare" else spin(node, lambda: False)
"""
RELAYS = {"bare": "a bare relay", "events": "a relay on our executor"}
SAMPLES = 1000
STEP = 0.02  # s, the fastest control rate that is tested


class Bench(Node):
    """A vehicle's sensors, in steady following."""

    def __init__(self, namespace: str) -> None:
        super().__init__("bench", namespace=namespace)
        self.senders, self.gap = 3, 45.0
        self.stream(Odometry, "odom", 0.02, self.odometry)
        self.stream(
            Radar, "radar", 0.05, lambda: Radar(status=Radar.TARGET, gap=self.gap, lead_speed=20.0)
        )
        self.stream(V2V, "v2v", 0.1, self.v2v)

    def stream(self, kind: type, topic: str, period: float, make: Callable[[], Any]) -> None:
        publisher = self.create_publisher(kind, topic, 10)
        self.create_timer(period, lambda: publisher.publish(self.stamp(make())))

    def stamp(self, message: Any) -> Any:
        message.header.stamp = self.get_clock().now().to_msg()
        return message

    def odometry(self) -> Odometry:
        odom = Odometry()
        odom.twist.twist.linear.x = 20.0
        return odom

    def v2v(self) -> V2V:
        senders = [V2VSender(id=k, distance=45.0 + 30 * k, speed=20.0) for k in range(self.senders)]
        return V2V(senders=senders)

    def call(self, kind: Any, name: str, **request: Any) -> Any:
        client = self.create_client(kind, name)
        spin(self, client.service_is_ready)
        answer = client.call_async(kind.Request(**request))
        spin(self, answer.done)
        return answer.result()

    def wait(self, seconds: float) -> None:
        end = monotonic() + seconds
        spin(self, lambda: monotonic() > end)

    def engage(self) -> None:
        while not self.call(SetBool, "engage", data=True).success:
            self.wait(0.2)


class Probe:
    """Times the way from one topic to another."""

    def __init__(self, bench: Bench, into: str, out_of: str) -> None:
        self.times: list[float] = []
        self._bench, self._sent = bench, 0.0
        self._publisher = bench.create_publisher(AccelStamped, into, 10)
        bench.create_subscription(AccelStamped, out_of, self._on_answer, 10)

    def send(self, accel: float) -> None:
        message = self._bench.stamp(AccelStamped())
        message.accel.linear.x = accel
        self._sent = perf_counter()
        self._publisher.publish(message)

    def _on_answer(self, _: AccelStamped) -> None:
        if self._sent:
            self.times.append(1e6 * (perf_counter() - self._sent))
            self._sent = 0.0


def latency() -> None:
    bench = Bench("")
    ours = Probe(bench, "accel_desired", "accel_safe")
    relays = {name: Probe(bench, f"{name}_in", f"{name}_out") for name in RELAYS}
    probes = [ours, *relays.values()]
    turns = cycle(probes)
    bench.create_timer(0.0107, lambda: next(turns).send(0.0))  # out of step with the sensors
    with ExitStack() as running:
        graph = running.enter_context(prepare_vehicle(Options(), VehicleOptions(filter_only=True)))
        running.enter_context(Supervisor(graph))
        for name in RELAYS:
            running.callback(subprocess.Popen([sys.executable, "-c", RELAY, name]).kill)
        bench.engage()
        for case, bench.gap in (("passing the command", 45.0), ("clipping it", 22.0)):
            bench.wait(2)
            for probe in probes:
                probe.times.clear()
            spin(bench, lambda: min(len(probe.times) for probe in probes) >= SAMPLES)
            median, slow = np.percentile(ours.times, [50, 99])
            print(f"{case}: median {median:.0f} µs, 99th percentile {slow:.0f} µs")
            for name, relay in relays.items():
                ratios = (median, slow) / np.percentile(relay.times, [50, 99])
                print(f"  {ratios[0]:.2f} and {ratios[1]:.2f} times those of {RELAYS[name]}")
    bench.destroy_node()


def periods() -> None:
    bench, stamps = Bench("loaded"), []
    bench.create_subscription(
        AccelStamped,
        "accel_desired",
        lambda m: stamps.append(m.header.stamp.sec + m.header.stamp.nanosec / 1e9),
        1000,
    )
    history = [SpeedHistory(speed=list(column)) for column in Options().setup().traffic.speed.T[:3]]

    def report(case: str) -> None:
        gaps = np.diff(stamps) / STEP
        missed = (gaps > 1.5).sum()
        print(f"{case}: {missed} of {len(gaps)} periods missed, the longest {gaps.max():.2f} steps")
        stamps.clear()

    options = Options(set={"step": STEP})
    with prepare_vehicle(options, VehicleOptions(namespace="loaded")) as graph, Supervisor(graph):
        bench.engage()
        bench.wait(3)
        stamps.clear()
        end = monotonic() + 15
        while monotonic() < end:
            answer = bench.call(
                OptimizeGains, "optimize_gains", step=0.1, vehicles=history, method="energy"
            )
            if not answer.success:
                raise SystemExit(answer.message)
        report("retuning without pause")
        bench.senders = 200
        bench.wait(15)
        report("200 senders at 10 Hz")


def main() -> None:
    with private_domain() as environment:
        os.environ.update(environment)
        rclpy.init()
        latency()
        periods()
    sys.stdout.flush()
    os._exit(0)  # the interpreter's own exit can hang on DDS threads


if __name__ == "__main__":
    main()
