"""The node that sits between another stack's drive command and the vehicle."""

from math import isfinite
from typing import Any

from geometry_msgs.msg import AccelStamped
from safe_ccc_msgs.msg import FilterStatus
from std_msgs.msg import Bool

from safe_ccc.adapters.drive_commands import CommandFormat
from safe_ccc.adapters.reading import stamp_of
from safe_ccc.nodes.adapting import AdapterNode
from safe_ccc.nodes.commands import accel_message
from safe_ccc.parameters.adapters import CommandOutput
from safe_ccc.parameters.control import Comfort
from safe_ccc.parameters.vehicle import Vehicle
from safe_ccc.safety.gate import CommandGate
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.parameters import Timing

WATCH_PERIOD = 0.03  # s between checks for silence, and between the braking commands that follow


class CommandNode(AdapterNode):
    def __init__(self, key: str, form: CommandFormat) -> None:
        super().__init__(key, (Timing, Vehicle, Comfort, CommandOutput))
        kind = self.foreign_type()
        self._form = form
        self._gate = CommandGate(self.own, self.settings)
        self._upstream: Any = None  # the last one with valid steering
        self._commands = self.publisher(kind, next(iter(self.adapter.publishes)), depth=1)
        guarding = self.settings.output.guard_upstream
        self._desired = self.publisher(AccelStamped, "accel_desired") if guarding else None
        self.subscribe(kind, self.foreign_topic, self._on_upstream, depth=1, sensor=True)
        self.subscribe(AccelStamped, "accel_safe", self._on_accel, depth=1, sensor=True)
        self.subscribe(FilterStatus, "filter_status", self._on_status, depth=1, sensor=True)
        self.subscribe(Bool, "driver_override", self._on_override, sensor=True)
        self.create_timer(WATCH_PERIOD, self._watch)

    def _on_upstream(self, upstream: Any) -> None:
        now = self.note_message()
        if isfinite(self._form.steering(upstream)):
            self._upstream = upstream
            self._gate.on_steering(now)
        if self._desired is not None:
            try:
                accel = self._form.desired(upstream, self._gate, now)
                self._desired.publish(accel_message(now, accel))
            except Unusable as problem:
                self.note_problem(problem)
        if self._gate.engaged is None:
            self.note_problem("no filter_status yet, so nothing is sent")
        elif not self._gate.engaged:
            self._commands.publish(upstream)
        elif self._desired is None:  # else the filter's answer is about to carry this steering
            self._command()

    def _on_accel(self, safe: AccelStamped) -> None:
        self._gate.on_accel(stamp_of(safe), safe.accel.linear.x)
        if self._gate.engaged:
            self._command()

    def _on_status(self, status: FilterStatus) -> None:
        self._gate.on_status(stamp_of(status), status.commanding, status.accel_safe)

    def _on_override(self, overriding: Bool) -> None:
        if overriding.data:
            self._gate.on_override(self.now())

    def _watch(self) -> None:
        if self._gate.engaged and self._gate.problem(self.now()):
            self._command()

    def _command(self) -> None:
        if self._upstream is None:
            self.note_problem(f"no steering on {self.foreign_topic} yet, so nothing is sent")
            return
        setpoint = self._gate.setpoint(self.now())
        stamp = self.get_clock().now().to_msg()
        self._commands.publish(self._form.merged(self._upstream, setpoint, stamp))
        if setpoint.reason:
            self.note_problem(f"braking: {setpoint.reason}")
