"""Fuses radar and V2V, and publishes the acceleration that saves energy."""

from collections.abc import Mapping
from math import inf, nan
from typing import Any

from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from safe_ccc_msgs import msg
from visualization_msgs.msg import MarkerArray

from safe_ccc.control.controller import Controller
from safe_ccc.nodes.base import OK, WARN, Deadlines, Health
from safe_ccc.nodes.commands import accel_message
from safe_ccc.nodes.gains import gain_messages
from safe_ccc.nodes.lifecycle import ManagedNode
from safe_ccc.nodes.markers import chain_markers
from safe_ccc.parameters.control import Comfort, FusionParams, Policy
from safe_ccc.parameters.gains import Gains, idle_notes
from safe_ccc.parameters.retuning import Retuning, is_verdict_due, steps_between_verdicts
from safe_ccc.parameters.safety import Barrier, FilterParams, Watchdog
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc_common.declaration import Value, live_names
from safe_ccc_common.nodes.base import StepInbox, latched, run_node, stamped
from safe_ccc_common.nodes.conversions import EGO_FRAME, radar_reading, speed_limits, v2v_senders
from safe_ccc_common.parameters import RadarReach, Timing

GROUPS = (
    Timing,
    Vehicle,
    Gains,
    Policy,
    Comfort,
    FusionParams,
    Barrier,
    RadarReach,
    Watchdog,
    FilterParams,
    Retuning,
)


class ControllerNode(ManagedNode):
    """Owns the gains: they are its parameters, and it announces every change on `gains`."""

    def __init__(self, extra_groups: tuple[type, ...] = ()) -> None:
        super().__init__("ccc_controller", GROUPS + extra_groups)
        step = self.settings.timing.step
        self._controller = Controller(self.settings, self.time(), self.filter_period)
        self._deadlines = Deadlines(1.5 * step)
        self.desired = self.publisher(AccelStamped, "accel_desired")
        backlog = steps_between_verdicts(self.settings.retuning, step)
        self._chain = self.publisher(msg.Chain, "chain", depth=backlog)
        self._statuses = self.publisher(msg.ControllerStatus, "controller_status", depth=100)
        self._markers = self.publisher(MarkerArray, "markers")
        self._gains = self.create_publisher(msg.Gains, "gains", latched())
        self._announce_gains()
        self.report_health(self._health)
        handlers = [self._on_odom, self._on_radar, self._on_v2v]
        if self.lockstep:
            self._index = self._verdicts = self._verdicts_due = 0
            self._held: tuple[float, Odometry, msg.Radar, msg.V2V] | None = None
            self._is_answered = True  # the filter has said what became of the last request
            inbox = StepInbox(3, self._on_step)
            handlers = [inbox.slot(position) for position in range(3)]
            self.subscribe(msg.Retune, "retune", self._on_verdict, optional=True)
            self.subscribe(msg.FilterStatus, "filter_status", self._on_answer)
        else:
            self._timer = self.create_timer(step, self._command)
            self._phase: Any = None
            self._sent_at = -inf
            self.subscribe(msg.FilterStatus, "filter_status", self._on_status, sensor=True)
            for kind, topic, handler in (
                (msg.SpeedLimits, "speed_limits", self._on_limits),
                (AccelStamped, "accel_ceiling", self._on_ceiling),
            ):
                self.subscribe(kind, topic, handler, depth=1, sensor=True, optional=True)
        self.create_subscription(msg.Gains, "barrier", self._on_barrier, latched())
        self.subscribe(Odometry, "odom", handlers[0], sensor=True)
        self.subscribe(msg.Radar, "radar", handlers[1], sensor=True)
        self.subscribe(msg.V2V, "v2v", handlers[2], depth=100, sensor=True, optional=True)

    def reconfigure(self, changes: Mapping[str, Value]) -> None:
        super().reconfigure(changes)
        self._controller.configure(self.settings)
        self._announce_gains()
        news = {name: value for name, value in changes.items() if value != self.values[name]}
        for note in idle_notes(news, self.settings.gains, self.settings.policy):
            self.get_logger().warning(note)

    def on_activity_change(self) -> None:
        """The filter goes by the last request until it misses the next, and then stops."""
        if not self.is_active:
            last = self._controller.status().accel_desired
            self.send(self.to_stamp(self.time()), min(last, 0.0))

    def send(self, now: float, accel: float) -> None:
        """Publishes the request, in m/s², stamped `now` in s."""
        self.desired.publish(accel_message(now, accel))

    def _on_barrier(self, barrier: msg.Gains) -> None:
        """The filter owns the barrier's live parameters."""
        live = live_names(Barrier)
        self.follow({gain.name: gain.values[0] for gain in barrier.gains if gain.name in live})

    def _on_status(self, status: msg.FilterStatus) -> None:
        now, self._sent_at = self.time(), self.measured(status)
        is_sent = status.commanding and self._is_filter_heard(now)
        self._controller.on_sent(now, status.accel_safe if is_sent else nan)

    def _is_filter_heard(self, now: float) -> bool:
        return abs(now - self._sent_at) <= self.settings.watchdog.input_timeout

    def _on_limits(self, limits: msg.SpeedLimits) -> None:
        self._controller.on_limits(self.time(), self.measured(limits), speed_limits(limits))

    def _on_ceiling(self, ceiling: AccelStamped) -> None:
        self._controller.on_ceiling(self.time(), self.measured(ceiling), ceiling.accel.linear.x)

    def _on_odom(self, odom: Odometry) -> None:
        self._controller.on_odom(self.time(), self.measured(odom), odom.twist.twist.linear.x)

    def _on_radar(self, radar: msg.Radar) -> None:
        reading = radar_reading(radar)
        stamp = self.from_stamp(reading.stamp)
        self._controller.on_radar(self.time(), reading._replace(stamp=stamp))
        if self._phase is None:
            self._phase = self.create_timer(self.settings.timing.step / 4, self._shift_phase)

    def _shift_phase(self) -> None:
        """Commands then follow a radar of the same period closely, and never race with it."""
        self._phase.cancel()
        self._timer.reset()
        self._command()

    def _on_v2v(self, v2v: msg.V2V) -> None:
        self._controller.on_v2v(self.time(), self.measured(v2v), v2v_senders(v2v))

    def _on_step(self, time: float, odom: Odometry, radar: msg.Radar, v2v: msg.V2V) -> None:
        self._held = time, odom, radar, v2v
        step = self.settings.timing.step
        self._verdicts_due += is_verdict_due(self._index, self.settings.retuning, step)
        self._index += 1
        self._resume()

    def _on_verdict(self, _: msg.Retune) -> None:
        self._verdicts += 1
        self._resume()

    def _on_answer(self, status: msg.FilterStatus) -> None:
        self._controller.on_sent(self.step_time, status.accel_safe)
        self._is_answered = True
        self._resume()

    def _resume(self) -> None:
        """A step waits for the filter's answer to the one before, and for a retune that is due."""
        if self._held and self._is_answered and self._verdicts >= self._verdicts_due:
            self._is_answered = False
            (self.step_time, odom, radar, v2v), self._held = self._held, None
            inputs = odom.twist.twist.linear.x, radar_reading(radar), v2v_senders(v2v)
            self._publish(self.step_time, self._controller.step(self.step_time, *inputs))

    def _command(self) -> None:
        now = self.time()
        if not self._is_filter_heard(now):
            self._controller.on_sent(now, nan)
        accel = self._controller.command(now)
        self._deadlines.tick(now)
        if self.is_active:
            self._publish(now, accel)

    def _publish(self, now: float, accel: float) -> None:
        stamp = self.to_stamp(now)
        self.send(stamp, accel)
        chain, status = self._controller.chain, self._controller.status()
        self._statuses.publish(stamped(msg.ControllerStatus(**status._asdict()), stamp))
        message = msg.Chain(
            distance=[member.distance for member in chain],
            speed=[member.speed for member in chain],
            senders=self._controller.senders,
        )
        self._chain.publish(stamped(message, stamp, EGO_FRAME))
        if self._markers.get_subscription_count():
            self._markers.publish(chain_markers(stamp, chain, status))

    def _announce_gains(self) -> None:
        message = msg.Gains(gains=gain_messages(self.settings.gains))
        in_force = self.time() + self.lockstep * self.settings.timing.step
        self._gains.publish(stamped(message, self.to_stamp(in_force)))

    def _health(self) -> Health:
        controller = self._controller
        problem = controller.problem(self.time())
        mode = ("cruising", "ACC", "connected")[min(len(controller.chain), 2)]
        status = controller.status()
        details = {
            "source": status.source,
            "vehicles_heard": controller.senders,
            "vehicles_followed": len(controller.chain),
            "places_followed": ", ".join(map(str, status.places)),
            "missed_deadlines": self._deadlines.missed,
        }
        return WARN if problem else OK, problem or mode, details


def main() -> None:
    run_node(ControllerNode)


if __name__ == "__main__":
    main()
