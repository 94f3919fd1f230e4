"""What the adapter nodes share: a foreign message type, our odometry, and one health report."""

from collections.abc import Iterable
from importlib import import_module
from math import inf

from nav_msgs.msg import Odometry

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.nodes.base import ERROR, LOG_INTERVAL, OK, WARN, Health
from safe_ccc.nodes.lifecycle import ManagedNode
from safe_ccc.parameters.safety import Watchdog
from safe_ccc_common.errors import InputError

RECENT = 1.5  # s for which a message or a problem shows in the health report


class AdapterNode(ManagedNode):
    """The node of the adapter with this key in the catalog."""

    def __init__(self, key: str, groups: Iterable[type]) -> None:
        self.adapter = ADAPTERS[key]
        super().__init__(self.adapter.executable, (Watchdog, *groups))
        # The catalog lists the foreign topic first.
        self.foreign_topic = next(iter(self.adapter.subscribes))
        self.own = OwnMotion(self.settings.watchdog.input_timeout)
        self._received = self._problems = 0
        self._received_at = self._problem_at = -inf
        self._problem = ""
        self.subscribe(Odometry, "odom", self.on_odom, sensor=True)
        self.report_health(self._health)

    def on_odom(self, odom: Odometry) -> None:
        """Takes our odometry."""
        self.own.take(odom)

    def foreign_type(self, package: str = "", topic: str = "") -> type:
        """Imported only now, so that nobody needs the packages of adapters that they do not use."""
        usual, _, name = self.adapter.subscribes[topic or self.foreign_topic].split("/")
        package = package or usual
        try:
            kind: type = getattr(import_module(f"{package}.msg"), name)
        except (ImportError, AttributeError):
            raise InputError(
                f"{self.get_name()} needs the ROS package {package}; install and source it"
            ) from None
        return kind

    def note_message(self) -> float:
        """Counts a foreign message, and returns its arrival in s on the clock of the stamps."""
        self._received += 1
        self._received_at = self.time()
        return self.now()

    def note_problem(self, problem: object) -> None:
        """Shows a problem in the next health reports."""
        self._problems += 1
        self._problem, self._problem_at = str(problem), self.time()

    def _health(self) -> Health:
        """Also logs the problem: once a second is cheap even when every message has one."""
        now = self.time()
        details = {
            "messages": self._received,
            "message_age_s": now - self._received_at,
            "problems": self._problems,
        }
        if abs(now - self._problem_at) < RECENT:
            self.get_logger().warning(self._problem, throttle_duration_sec=LOG_INTERVAL)
            return WARN if self.adapter.provides == "v2v" else ERROR, self._problem, details
        if abs(now - self._received_at) > RECENT:
            return WARN, f"nothing on {self.foreign_topic}", details
        return OK, "converting", details
