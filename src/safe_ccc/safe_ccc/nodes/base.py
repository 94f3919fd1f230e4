"""A node that holds checked Settings, and reports its health."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType

from safe_ccc.parameters.settings import DECLARED, Settings, check_known
from safe_ccc.parameters.wiring import WIRING
from safe_ccc_common.declaration import Value, declarations
from safe_ccc_common.nodes.base import DeclaredNode, stamped

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
Health = tuple[bytes, str, Mapping[str, object]]  # level, summary, details
LOG_INTERVAL = 5.0  # s between two log lines from one place
ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides.")


class SettingsNode(DeclaredNode):
    def __init__(self, name: str, groups: Iterable[type]) -> None:
        super().__init__(name, groups)
        # rclpy ignores overrides that nobody declares, which would hide a misspelt name.
        wiring = {key for group in WIRING for key in declarations(group)}
        for key in self._parameter_overrides:
            if key not in self.values and key not in wiring and not key.startswith(ROS_OWN):
                check_known(key)
        self.settings = Settings().updated({k: v for k, v in self.values.items() if k in DECLARED})

    def reconfigure(self, changes: Mapping[str, Value]) -> None:
        self.settings = self.settings.updated(changes)

    def every_second(self, callback: Callable[[], None]) -> None:
        """By the wall clock, so that it also runs while simulated time stands still."""
        self.create_timer(1.0, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def report_health(self, check: Callable[[], Health]) -> None:
        publisher = self.create_publisher(DiagnosticArray, "/diagnostics", 10)

        def report() -> None:
            level, summary, details = check()
            status = DiagnosticStatus(
                level=level,
                name=self.get_fully_qualified_name(),
                message=summary,
                hardware_id="safe_ccc",
                values=[KeyValue(key=key, value=_text(value)) for key, value in details.items()],
            )
            publisher.publish(stamped(DiagnosticArray(status=[status]), self.time()))

        self.every_second(report)

    def time(self) -> float:
        """The node's present: in lockstep, subclasses take it from their messages."""
        return self.now()


class Deadlines:
    """Counts the periods that were longer than allowed."""

    def __init__(self, longest: float) -> None:
        self.missed = 0
        self._longest = longest
        self._last: float | None = None

    def tick(self, now: float) -> None:
        if self._last is not None and now - self._last > self._longest + 1e-6:
            self.missed += 1
        self._last = now


def _text(value: Any) -> str:
    return f"{value:.3f}" if isinstance(value, float) else str(value)
