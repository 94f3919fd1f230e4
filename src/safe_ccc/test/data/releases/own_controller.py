"""A reckless controller drives the simulated car, and cbf_filter keeps it safe.

./ccc exec python examples/own_controller.py
"""

import json
import os
import subprocess
import sys

import rclpy
from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from safe_ccc.graph.isolation import private_domain


class FullThrottle(Node):
    """The whole controller: standard messages in and out, and no regard for the traffic."""

    def __init__(self) -> None:
        super().__init__("own_controller")
        self.desired = self.create_publisher(AccelStamped, "accel_desired", 1)
        self.create_subscription(Odometry, "odom", self.on_odom, 1)

    def on_odom(self, odom: Odometry) -> None:
        command = AccelStamped(header=odom.header)
        command.accel.linear.x = 2.0
        self.desired.publish(command)


def main() -> int:
    with private_domain() as environment:
        os.environ.update(environment)
        simulate = [sys.executable, "-m", "safe_ccc", "sim", "--filter-only", "--json"]
        simulate += ["--rate", "5", "--to", "60", "--domain", environment["ROS_DOMAIN_ID"]]
        print("Full throttle through a minute of stop-and-go traffic ...", flush=True)
        rclpy.init()
        controller = FullThrottle()
        with subprocess.Popen(simulate, stdout=subprocess.PIPE) as simulation:
            while simulation.poll() is None:
                rclpy.spin_once(controller, timeout_sec=0.1)
            output = simulation.communicate()[0]
        rclpy.try_shutdown()
    if not output:
        return simulation.returncode
    figures = json.loads(output)
    print(f"the filter acted {figures['filter_active_pct']:.0f} % of the time")
    print(f"mean gap: {figures['mean_gap_m']:.1f} m")
    print(f"smallest h in m: {figures['min_h_m']:.3f}")
    return 0 if figures["min_h_m"] >= 0 else 1


if __name__ == "__main__":
    sys.exit(main())
