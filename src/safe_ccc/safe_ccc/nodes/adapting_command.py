"""The node that sits between another stack's drive command and the vehicle."""

from typing import Any

from geometry_msgs.msg import AccelStamped
from nav_msgs.msg import Odometry
from safe_ccc_msgs.msg import FilterStatus
from std_msgs.msg import Bool

from safe_ccc.adapters.commanding import WATCH_PERIOD, CommandAdapter
from safe_ccc.adapters.drive_commands import CommandFormat
from safe_ccc.nodes.adapting import AdapterNode
from safe_ccc.nodes.commands import accel_message
from safe_ccc.parameters.adapters import CommandOutput
from safe_ccc.parameters.control import Comfort
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.gate import Setpoint
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.parameters import Timing


class CommandNode(AdapterNode):
    """Joins a CommandAdapter to its topics."""

    def __init__(self, key: str, form: CommandFormat) -> None:
        super().__init__(key, (Timing, Vehicle, Comfort, CommandOutput))
        kind = self.foreign_type()
        self._form = form
        self._logic = CommandAdapter(form, self.settings, self._send, self.note_problem)
        self._commands = self.publisher(kind, next(iter(self.adapter.publishes)), depth=1)
        output, self._requests = self.settings.output, None
        if output.guard_upstream or output.upstream_ceiling:
            topic = "accel_desired" if output.guard_upstream else "accel_ceiling"
            self._requests = self.publisher(AccelStamped, topic)
        self.subscribe(kind, self.foreign_topic, self._on_upstream, depth=1, sensor=True)
        self.subscribe(
            AccelStamped, "accel_safe", self._on_accel, depth=1, sensor=True, optional=True
        )
        self.subscribe(FilterStatus, "filter_status", self._on_status, depth=1, sensor=True)
        self.subscribe(Bool, "driver_override", self._on_override, sensor=True, optional=True)
        self.subscribe(
            Bool, "accelerator_pressed", self._on_accelerator, sensor=True, optional=True
        )
        self.create_timer(WATCH_PERIOD, lambda: self._logic.watch(self.time()))

    def on_activity_change(self) -> None:
        """It goes on sending, since silence would leave its last command standing."""
        self._logic.gate.on_activity(self.is_active)
        self._logic.watch(self.time())

    def on_odom(self, odom: Odometry) -> None:
        self._logic.speedometer.take(self.measured(odom), odom)

    def _on_upstream(self, upstream: Any) -> None:
        self.note_message()
        now = self.time()
        self._logic.on_upstream(now, upstream)
        if self._requests is not None and self.is_active:
            try:
                accel = self._logic.request(now, upstream)
                self._requests.publish(accel_message(self.to_stamp(now), accel))
            except Unusable as problem:
                self.note_problem(problem)

    def _on_accel(self, safe: AccelStamped) -> None:
        self._logic.on_accel(self.time(), self.measured(safe), safe.accel.linear.x)

    def _on_status(self, status: FilterStatus) -> None:
        stamp = self.measured(status)
        paused = status.state == FilterStatus.ACTIVE and not status.commanding
        self._logic.on_status(self.time(), stamp, status.commanding, status.accel_safe, paused)

    def _on_accelerator(self, pressed: Bool) -> None:
        self._logic.on_accelerator(self.time(), pressed.data)

    def _on_override(self, overriding: Bool) -> None:
        if overriding.data:
            self._logic.on_override(self.time())

    def _send(self, command: Any, setpoint: Setpoint | None) -> None:
        if setpoint:
            command = self._form.merged(command, setpoint, self.get_clock().now().to_msg())
        if self.has_been_active:
            self._commands.publish(command)
