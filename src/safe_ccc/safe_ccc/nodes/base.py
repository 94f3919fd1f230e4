"""The base of the vehicle's nodes: checked Settings, a steady time, and a health report."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.parameter import Parameter

from safe_ccc.nodes.steady_time import SteadyTime
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning
from safe_ccc.parameters.safety import Barrier
from safe_ccc.parameters.settings import settings_from
from safe_ccc.parameters.wiring import ROS_OWN, WIRED
from safe_ccc_common.declaration import Value, live_names
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.base import DeclaredNode, seconds, stamped, steady_clock

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
Health = tuple[bytes, str, Mapping[str, object]]  # level, summary, details
LOG_INTERVAL = 5.0  # s between two log lines from one place
# The one node on which each live parameter is set.
OWNERS = {
    **dict.fromkeys(live_names(Barrier), "cbf_filter"),
    **dict.fromkeys(live_names(Gains, Policy), "ccc_controller"),
    **dict.fromkeys(live_names(Retuning), "param_optimizer"),
}


class SettingsNode(DeclaredNode):
    """Its timers and time() follow `/clock` with use_sim_time, and a steady clock otherwise."""

    def __init__(self, name: str, groups: Iterable[type]) -> None:
        super().__init__(name, groups)
        # rclpy ignores overrides that nobody declares, which would hide a misspelt name.
        given = {key: parameter.value for key, parameter in self._parameter_overrides.items()}
        self._known = {
            key: value
            for key, value in (given | self.values).items()
            if key not in WIRED and not key.startswith(ROS_OWN)
        }
        self.settings = settings_from(self._known)
        self._role = name  # which a remapping does not change
        self._followed: Mapping[str, Value] = {}
        self.step_time = 0.0  # in lockstep, the stamp of the step in hand
        self._steady = SteadyTime(self.settings.watchdog.input_timeout)

    def reconfigure(self, changes: Mapping[str, Value]) -> None:
        for name, value in changes.items():
            if value != self._followed.get(name, self.values[name]):
                self._check_owner(name)
        self.settings = settings_from({**self._known, **changes})
        self._known.update(changes)

    def follow(self, values: Mapping[str, Value]) -> None:
        """Takes the values that their owner has announced."""
        self._followed = values
        if news := [
            Parameter(name, value=v) for name, v in values.items() if v != self.values[name]
        ]:
            self.set_parameters_atomically(news)

    def _check_owner(self, name: str) -> None:
        """A node that runs without the owner keeps the parameter itself."""
        owner, namespace = OWNERS.get(name, self._role), self.get_namespace()
        if owner != self._role and (
            name in self._followed or (owner, namespace) in self.get_node_names_and_namespaces()
        ):
            raise InputError(f"{name} belongs to {namespace.rstrip('/')}/{owner}; set it there")

    @property
    def filter_period(self) -> float:
        """The longest time in s between two commands of the filter."""
        return self.settings.timing.step + (
            0.0 if self.lockstep else self.settings.filter.period_slack
        )

    def time(self) -> float:
        """The present in s for judging ages. It does not jump when the system clock does."""
        if self.lockstep:
            return self.step_time
        return self.now() if self.on_sim_time else self._steady.now()

    def from_stamp(self, stamp: float) -> float:
        """An incoming stamp in s, on the scale of time()."""
        if self.lockstep or self.on_sim_time or not stamp:  # 0 stays "not stamped"
            return stamp
        return self._steady.from_stamp(stamp)

    def measured(self, message: Any) -> float:
        """The stamp of a message's header, on the scale of time()."""
        return self.from_stamp(seconds(message.header.stamp))

    def to_stamp(self, time: float) -> float:
        """The stamp in s for an outgoing message about this time()."""
        return time if self.lockstep or self.on_sim_time else self._steady.to_stamp(time)

    def create_timer(self, period: float, callback: Callable[[], None], **options: Any) -> Any:
        """rclpy's own default clock would stall for as long as the system clock steps back."""
        if not self.on_sim_time:
            options.setdefault("clock", steady_clock())
        if "clock" in options or self.now():
            return super().create_timer(period, callback, **options)
        started = False

        def tick() -> None:
            # The leap from 0 to the first /clock is no period, and no input can be here yet.
            nonlocal started
            if started:
                callback()
            else:
                started = True
                timer.reset()

        timer = super().create_timer(period, tick, **options)
        return timer

    def report_health(self, check: Callable[[], Health]) -> None:
        """Publishes what `check` returns on /diagnostics, once a second."""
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
            publisher.publish(stamped(DiagnosticArray(status=[status]), self.to_stamp(self.time())))

        self.every_second(report)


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
