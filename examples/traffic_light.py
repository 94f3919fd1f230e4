"""A small planner stops the simulated car for a red light, and the cruise control does the rest.

./ccc exec python examples/traffic_light.py
"""

import json
import os
import subprocess
import sys
from math import sqrt

import rclpy
from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from safe_ccc.graph.isolation import private_domain

LINE, GREEN_AT = 200.0, 22.0  # m from the start, and s
FREE = 10.0  # m/s²; a ceiling must keep coming, and be finite, also when it has nothing to say
ACCEL, BRAKING, HEADWAY, SHORT = 2.0, 2.0, 1.0, 1.0  # m/s², m/s², s, and m to stop before the line


def ceiling(distance: float, speed: float) -> float:
    """What the intelligent driver model asks in m/s², with a line this many m ahead."""
    wanted = SHORT + speed * HEADWAY + speed**2 / (2 * sqrt(ACCEL * BRAKING))
    return ACCEL * (1 - (wanted / max(distance, 0.01)) ** 2)


class Planner(Node):
    """Knows the light, and nothing of the traffic."""

    def __init__(self) -> None:
        super().__init__("planner")
        self.furthest_on_red = self.position = self.speed = 0.0
        self.ceilings = self.create_publisher(AccelStamped, "accel_ceiling", 1)
        self.create_subscription(Odometry, "odom", self.on_odom, 1)

    def on_odom(self, odom: Odometry) -> None:
        self.position, self.speed = odom.pose.pose.position.x, odom.twist.twist.linear.x
        request = AccelStamped(header=odom.header)
        request.accel.linear.x = FREE
        if odom.header.stamp.sec < 1 + GREEN_AT:  # a simulation's clock starts at 1 s
            request.accel.linear.x = ceiling(LINE - self.position, self.speed)
            self.furthest_on_red = self.position
        self.ceilings.publish(request)


def main() -> int:
    with private_domain() as environment:
        os.environ.update(environment)
        simulate = [sys.executable, "-m", "safe_ccc", "sim", "--no-retune", "--json"]
        simulate += ["--rate", "4", "--to", "28", "--domain", environment["ROS_DOMAIN_ID"]]
        print(f"A light at {LINE:g} m stays red for {GREEN_AT:g} s ...", flush=True)
        rclpy.init()
        planner = Planner()
        with subprocess.Popen([*simulate, *sys.argv[1:]], stdout=subprocess.PIPE) as simulation:
            while simulation.poll() is None:
                rclpy.spin_once(planner, timeout_sec=0.1)
            output = simulation.communicate()[0]
        rclpy.try_shutdown()
    if not output:
        return simulation.returncode
    short, beyond = LINE - planner.furthest_on_red, planner.position - LINE
    print(f"on red it stopped {short:.1f} m before the line")
    print(f"at the end it was {beyond:.0f} m beyond it, at {planner.speed:.0f} m/s")
    print(f"smallest h in m: {json.loads(output)['min_h_m']:.1f}")
    return 0 if 0 <= short < 2 and beyond > 0 else 1


if __name__ == "__main__":
    sys.exit(main())
