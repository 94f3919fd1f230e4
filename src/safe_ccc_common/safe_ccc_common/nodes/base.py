"""What every node shares: declared parameters, QoS for both clocks, and a clean way to end."""

import os
import signal
import sys
from collections.abc import Callable, Iterable, Mapping
from inspect import iscoroutinefunction
from typing import Any

import rclpy
from builtin_interfaces.msg import Time
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.qos_overriding_options import QoSOverridingOptions, QoSPolicyKind
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from safe_ccc_common.declaration import Value, changed, declarations
from safe_ccc_common.errors import InputError
from safe_ccc_common.nodes.roll_call import RollCall
from safe_ccc_common.nodes.wiring import Clocking

LOCKSTEP_LEAD = 100  # steps by which the traffic may run ahead of the slowest node
WAITING_PERIOD = 2.0  # s between two looks at which inputs are still missing
OVERRIDABLE = QoSOverridingOptions(
    [
        QoSPolicyKind.RELIABILITY,
        QoSPolicyKind.DURABILITY,
        QoSPolicyKind.HISTORY,
        QoSPolicyKind.DEPTH,
    ]
)


def seconds(stamp: Time) -> float:
    return float((stamp.sec * 1_000_000_000 + stamp.nanosec) / 1e9)


def stamped(message: Any, time: float, frame: str = "") -> Any:
    header = message.header
    header.stamp.sec, header.stamp.nanosec = divmod(round(time * 1e9), 1_000_000_000)
    if frame:
        header.frame_id = frame
    return message


def latched(depth: int = 1) -> QoSProfile:
    """A late subscriber still gets the last messages."""
    return QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def steady_clock() -> Clock:
    """For a timer that neither the system clock's steps nor simulated time may hold up."""
    return Clock(clock_type=ClockType.STEADY_TIME)


class DeclaredNode(Node):
    """A node whose parameters come from their one declaration, and are checked against it."""

    def __init__(self, name: str, groups: Iterable[type]) -> None:
        super().__init__(name)
        self.finished, self.exit_status = False, 0
        self.values: dict[str, Value] = {}
        self._declared = {n: d for g in (Clocking, *groups) for n, d in declarations(g).items()}
        for key, declared in self._declared.items():
            descriptor = ParameterDescriptor(
                description=declared.spec.description,
                additional_constraints=declared.allowed,
                read_only=not declared.spec.live,
                dynamic_typing=True,  # so that 1 will do for 1.0
            )
            default = declared.default
            given = self.declare_parameter(
                key, list(default) if isinstance(default, tuple) else default, descriptor
            )
            self.values[key] = declared.parse(given.value)
        self.lockstep = self.group(Clocking).lockstep
        self.add_on_set_parameters_callback(self._on_set)
        self._unheard: set[str] = set()
        self._said = ""
        if not self.group(Clocking).graph_size:  # sim_recorder speaks for a whole simulation
            self.create_timer(WAITING_PERIOD, self._say_waiting, clock=steady_clock())

    @property
    def on_sim_time(self) -> bool:
        """Whether use_sim_time is set."""
        return bool(self.get_clock().ros_time_is_active)

    def group(self, group: Callable[..., Any]) -> Any:
        return changed(group(), self.values)

    def set_parameters_atomically(self, parameter_list: list[Parameter]) -> SetParametersResult:
        """Lets a read-only parameter be set to the value that it has, so that a dump loads."""
        changes = []
        for parameter in parameter_list:
            name = parameter.name
            if not (self.has_parameter(name) and self.describe_parameter(name).read_only):
                changes.append(parameter)
            elif parameter.value != self.get_parameter(name).value:
                reason = f"{name} is read-only while the node runs; give it at the start"
                return SetParametersResult(successful=False, reason=reason)
        if not changes:
            return SetParametersResult(successful=True)
        return super().set_parameters_atomically(changes)

    def reconfigure(self, changes: Mapping[str, Value]) -> None:
        """Takes parameters that are each in range, or raises InputError and takes none."""

    def on_graph_ready(self) -> None:
        """Called once all `graph_size` nodes have discovered each other."""

    def on_graph_clocked(self) -> None:
        """Called once all of them have heard /clock."""

    def now(self) -> float:
        """ROS time in s: that of the system, or with use_sim_time that of /clock."""
        return float(self.get_clock().now().nanoseconds / 1e9)

    def every_second(self, callback: Callable[[], None]) -> None:
        """By the steady clock, so that it also runs while simulated time stands still."""
        self.create_timer(1.0, callback, clock=steady_clock())

    def publisher(self, kind: type, topic: str, depth: int = 10, latch: bool = False) -> Any:
        """A reliable publisher. With `latch`, and in lockstep, late subscribers are served too."""
        qos = self._qos(depth, ReliabilityPolicy.RELIABLE)
        if latch:
            qos["qos_profile"].durability = DurabilityPolicy.TRANSIENT_LOCAL
        return self.create_publisher(kind, topic, **qos)

    def subscribe(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        depth: int = 10,
        sensor: bool = False,
        optional: bool = False,
    ) -> Any:
        """In real time a sensor's subscription is best-effort, which suits any publisher.

        The log says that the node waits for the topic's first message, unless it is `optional`.
        """
        name = self.resolve_topic_name(topic)
        if not optional:
            self._unheard.add(name)

        def hear(message: Any) -> None:
            self._unheard.discard(name)
            callback(message)

        reliability = ReliabilityPolicy.BEST_EFFORT if sensor else ReliabilityPolicy.RELIABLE
        return self.create_subscription(kind, topic, hear, **self._qos(depth, reliability))

    def ready_note(self) -> str:
        """What to log, whenever it changes, once every input has been heard; empty for nothing."""
        return "every input has been heard" if self._said else ""

    def _qos(self, depth: int, reliability: ReliabilityPolicy) -> dict[str, Any]:
        if self.lockstep:  # which depends on its QoS, so that it cannot be overridden
            return {"qos_profile": latched(depth + 2 * LOCKSTEP_LEAD)}
        profile = QoSProfile(depth=depth, reliability=reliability)
        return {"qos_profile": profile, "qos_overriding_options": OVERRIDABLE}

    def _say_waiting(self) -> None:
        unheard = self._unheard | ({"/clock"} if self.on_sim_time and not self.now() else set())
        named = (n if self.count_publishers(n) else f"{n} (no publisher)" for n in sorted(unheard))
        note = f"waiting for {', '.join(named)}" if unheard else self.ready_note()
        if note and note != self._said:
            self._said = note
            self.get_logger().info(note)

    def _on_set(self, parameters: list[Parameter]) -> SetParametersResult:
        try:
            changes = {
                p.name: self._declared[p.name].parse(p.value)
                for p in parameters
                if p.name in self._declared
            }
            if changes:
                self.reconfigure(changes)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self.values |= changes
        return SetParametersResult(successful=True)


class StepInbox:
    """For lockstep: holds messages back until all inputs with one stamp have come."""

    def __init__(self, inputs: int, on_step: Callable[..., None]) -> None:
        self._inputs = inputs
        self._on_step = on_step
        self._waiting: dict[float, dict[int, Any]] = {}

    def slot(self, position: int) -> Callable[[Any], None]:
        def take(message: Any) -> None:
            time = seconds(message.header.stamp)
            messages = self._waiting.setdefault(time, {})
            messages[position] = message
            if len(messages) == self._inputs:
                del self._waiting[time]
                self._on_step(time, *(messages[index] for index in range(self._inputs)))

        return take


def spin(node: Any, done: Callable[[], bool]) -> None:
    """Runs the node's callbacks until `done`, which is asked ten times a second."""
    try:
        from rclpy.experimental import EventsExecutor as Executor  # twice as fast
    except ImportError:
        Executor = SingleThreadedExecutor
    # An EventsExecutor takes a service's coroutine for its response.
    awaits = any(iscoroutinefunction(service.callback) for service in node.services)
    executor = SingleThreadedExecutor() if awaits else Executor()
    executor.add_node(node)
    while rclpy.ok() and not done():
        # The EventsExecutor can hang without a timeout, and is slower one event at a time.
        # Each pass needs a new future, since rclpy adds callbacks to it that it never removes.
        executor.spin_until_future_complete(Future(), timeout_sec=0.1)
    executor.remove_node(node)


def _init_ros() -> None:
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:  # such as a parameter file that ROS cannot parse
        raise InputError(" ".join(str(error).split())) from None


def run_node(create: Callable[[], DeclaredNode]) -> None:
    """Spins a node until it is finished or told to stop. Bad input ends it with status 2."""
    signals: list[int] = []

    def on_signal(number: int, _: object) -> None:
        """Only takes note, so that no callback is torn down halfway."""
        if number == signal.SIGTERM and signals:  # still busy when asked again
            os._exit(0)
        signals.append(number)

    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, on_signal)
    try:
        _init_ros()
        node = create()
        if size := node.group(Clocking).graph_size:
            RollCall(node, size, node.on_graph_ready, node.on_graph_clocked)
        try:
            spin(node, lambda: node.finished or bool(signals))
        finally:
            node.destroy_node()
        status = node.exit_status
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        status = 2
    rclpy.try_shutdown()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # the interpreter's own exit can hang on DDS threads
