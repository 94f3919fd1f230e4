"""Plays a bag's traffic, one message a step."""

from math import ceil

from rosgraph_msgs.msg import Clock
from safe_ccc_msgs.msg import Traffic
from std_msgs.msg import UInt64

from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.base import LOCKSTEP_LEAD, DeclaredNode, run_node, steady_clock
from safe_ccc_common.nodes.wiring import Clocking, Playback, Seating
from safe_ccc_common.parameters import Timing
from safe_ccc_common.signals import step_time
from v2v_sim.nodes.conversions import traffic_message
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego
from v2v_sim.world.sensors import frames

GROUPS = (Timing, Seating, Playback)
LONGEST_TICK = 0.02  # s of simulated time between two /clock messages
SETTLING = 1.0  # s for an outside controller, which answers no roll call, to find the nodes


class TrafficPlayer(DeclaredNode):
    """The node that publishes traffic, and in real time also /clock."""

    def __init__(self) -> None:
        super().__init__("traffic_player", GROUPS)
        timing, playback = self.group(Timing), self.group(Playback)
        if not playback.bag:
            raise InputError("the parameter bag is not set")
        traffic = seat_ego(
            load_recording(playback.bag),
            step=timing.step,
            seat=self.group(Seating).seat,
            start=playback.play_from if playback.play_from >= 0 else None,
            stop=playback.play_to if playback.play_to >= 0 else None,
            smooth_acceleration=timing.paper_conventions,
        )
        self._step = timing.step
        self._frames = frames(traffic)
        self._steps = len(traffic.speed) - 1
        self._played = 0
        self._traffic = self.publisher(Traffic, "traffic")
        if self.lockstep:
            self.subscribe(UInt64, "steps_done", lambda done: self._play(done.data + LOCKSTEP_LEAD))
            self._play(LOCKSTEP_LEAD)
        else:
            self._ticks_per_step = ceil(self._step / LONGEST_TICK - 1e-9)
            period = self._step / self._ticks_per_step / playback.rate
            self._tick = -ceil(SETTLING / period) if playback.outside_controller else 0
            self._graph_is_ready = not self.group(Clocking).graph_size
            self._clock_topic = self.create_publisher(Clock, "/clock", 10)
            self.create_timer(period, self._advance, clock=steady_clock())

    def _play(self, count: int) -> None:
        while self._played < min(count, self._steps):
            time = step_time(self._played, self._step)
            self._traffic.publish(traffic_message(time, next(self._frames)))
            self._played += 1

    def on_graph_ready(self) -> None:
        """Lets the playback begin."""
        self._graph_is_ready = True

    def _advance(self) -> None:
        """One tick a call: on a busy machine the simulation slows down, and never leaps."""
        if not self._graph_is_ready:
            return
        if self._tick < 0:
            self._tick += self.count_publishers("accel_desired") > 0
            return
        index, ticks = divmod(self._tick, self._ticks_per_step)
        time = step_time(index, self._step) + self._step * ticks / self._ticks_per_step
        tick = Clock()
        tick.clock.sec, tick.clock.nanosec = divmod(round(time * 1e9), 1_000_000_000)
        self._clock_topic.publish(tick)
        self._play(index + 1)
        self._tick += 1


def main() -> None:
    """Runs the node until it is shut down."""
    run_node(TrafficPlayer)


if __name__ == "__main__":
    main()
