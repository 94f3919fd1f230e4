"""Derives radar and V2V from the traffic and the ego's position."""

from collections import deque

import numpy as np
from nav_msgs.msg import Odometry
from safe_ccc_msgs.msg import V2V, GroundTruth, Radar, Traffic

from safe_ccc_common.nodes.base import LOCKSTEP_LEAD, DeclaredNode, run_node, seconds, stamped
from safe_ccc_common.nodes.conversions import radar_message, v2v_message
from safe_ccc_common.nodes.wiring import Seating
from safe_ccc_common.parameters import FaultInjection, RadarParams, RadarReach, RadioParams, Timing
from safe_ccc_common.signals import NO_DATA
from v2v_sim.nodes.conversions import traffic_vehicles
from v2v_sim.world.sensors import Sensors, WorldSettings

WORLD = (Timing, RadarReach, RadarParams, RadioParams, FaultInjection)
GROUPS = (*WORLD, Seating)


class SensorSim(DeclaredNode):
    """The node that publishes radar, v2v and ground_truth."""

    def __init__(self) -> None:
        super().__init__("sensor_sim", GROUPS)
        self._frames: deque[Traffic] = deque(maxlen=2 * LOCKSTEP_LEAD)
        self._track: deque[tuple[float, float]] = deque(maxlen=100)  # the ego's time and position
        self._sensors: Sensors | None = None
        self._newest_frame = 0.0
        self._radar = self.publisher(Radar, "radar")
        self._v2v = self.publisher(V2V, "v2v")
        self._truth = self.publisher(GroundTruth, "ground_truth", depth=100)
        self.subscribe(Traffic, "traffic", self._on_traffic, depth=100)
        self.subscribe(Odometry, "odom", self._on_odom, depth=100)

    def _on_traffic(self, message: Traffic) -> None:
        time = seconds(message.header.stamp)
        if time < self._newest_frame:  # the bag has looped
            self._frames.clear()
            self._sensors = None
            self._track = deque((e for e in self._track if e[0] <= time), self._track.maxlen)
        self._newest_frame = time
        self._frames.append(message)
        self._sense()

    def _on_odom(self, message: Odometry) -> None:
        time = seconds(message.header.stamp)
        if self._track and time < self._track[-1][0]:
            self._track.clear()
        self._track.append((time, message.pose.pose.position.x))
        self._sense()

    def _sense(self) -> None:
        """Looks at each frame once the ego's position at its time is known."""
        while self._frames and self._track:
            time = seconds(self._frames[0].header.stamp)
            newest, position = self._track[-1]
            if time > newest:
                return
            if time < newest:
                times, positions = np.transpose(self._track)
                position = float(np.interp(time, times, positions))
            if self._sensors is None:
                seating, world = self.group(Seating), WorldSettings(*map(self.group, WORLD))
                self._sensors = Sensors(world, seating.seat, position + seating.start_gap)
            sensed = self._sensors.sense(time, position, traffic_vehicles(self._frames.popleft()))
            # Lockstep needs a message every step. In real time a dropout is true silence.
            if self.lockstep or sensed.radar.status != NO_DATA:
                self._radar.publish(radar_message(sensed.radar))
            if self.lockstep or sensed.senders:
                self._v2v.publish(v2v_message(time, sensed.senders))
            truth = GroundTruth(gap=sensed.true_gap, lead_speed=sensed.true_lead_speed)
            self._truth.publish(stamped(truth, time))


def main() -> None:
    """Runs the node until it is shut down."""
    run_node(SensorSim)


if __name__ == "__main__":
    main()
