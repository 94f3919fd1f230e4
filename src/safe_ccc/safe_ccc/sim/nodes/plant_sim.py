"""Integrates the saturated vehicle, one step at a time."""

from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import PlantStep

from safe_ccc.nodes.base import SettingsNode
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.vehicle import PlantParams, Vehicle
from safe_ccc.sim.faults import corrupt_speed
from safe_ccc.sim.plant import Plant
from safe_ccc_common.nodes.base import run_node, seconds, stamped
from safe_ccc_common.nodes.conversions import EGO_FRAME
from safe_ccc_common.nodes.wiring import Seating
from safe_ccc_common.parameters import FaultInjection, Timing
from safe_ccc_common.signals import ORIGIN, step_time

GROUPS = (Timing, Vehicle, PlantParams, Policy, FaultInjection, Seating)


class PlantNode(SettingsNode):
    """Takes `accel_safe` in m/s², and publishes the position in m and the speed in m/s."""

    def __init__(self) -> None:
        super().__init__("plant_sim", GROUPS)
        self._step = self.settings.timing.step
        self._plant: Plant | None = None
        self._index = 0
        self._odometry = Odometry(child_frame_id=EGO_FRAME)
        self._odom = self.publisher(Odometry, "odom")
        self._steps = self.publisher(PlantStep, "plant_step", depth=100)
        self.subscribe(AccelStamped, "accel_safe", self._on_command, depth=100)
        if self.lockstep:
            self._start(0)
        else:
            # Deep, so that the first tick is kept even if this process is held up.
            self.subscribe(Clock, "/clock", self._on_clock, depth=500, sensor=True)

    def _on_command(self, command: AccelStamped) -> None:
        if self._plant:
            self._plant.command(seconds(command.header.stamp), command.accel.linear.x)
            if self.lockstep:
                self._advance(self._plant)

    def _on_clock(self, clock: Clock) -> None:
        now = seconds(clock.clock)
        if self._plant is None or now < self._plant.time:  # the first tick, or a looping bag
            self._start(int((now - ORIGIN) / self._step + 1e-6))
        while self._plant and step_time(self._index + 1, self._step) <= now:
            self._advance(self._plant)

    def _start(self, index: int) -> None:
        self._index = index
        time, speed = step_time(index, self._step), self.group(Seating).start_speed
        self._plant = Plant(self.settings, time, speed)
        self._publish_odometry(self._plant)

    def _advance(self, plant: Plant) -> None:
        began = plant.time
        self._index += 1
        motion = plant.advance(step_time(self._index, self._step))
        self._publish_odometry(plant)
        self._steps.publish(stamped(PlantStep(**motion._asdict()), began))

    def _publish_odometry(self, plant: Plant) -> None:
        fault = self.settings.injection.fault_at(plant.time - ORIGIN)
        self._odometry.pose.pose.position.x = plant.position
        self._odometry.twist.twist.linear.x = corrupt_speed(plant.speed, fault)
        self._odom.publish(stamped(self._odometry, plant.time, "odom"))


def main() -> None:
    run_node(PlantNode)


if __name__ == "__main__":
    main()
