"""Tells the nodes of a simulation when each of them has discovered all the others."""

from collections.abc import Callable

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import String

TOPIC = "_roll_call"  # hidden, so that no recorder subscribes and passes for a node
POLL = 0.02  # s


class RollCall:
    """Make this after all of the node's other publishers and subscriptions.

    DDS announces a process's publishers in order, and its subscriptions too. So whoever has met
    this pair has met all the others, and no message to or from this node is lost to discovery.
    """

    def __init__(self, node: Node, size: int, on_complete: Callable[[], None]) -> None:
        self._name, self._size, self._on_complete = node.get_name(), size, on_complete
        self._present: set[str] = set()
        qos = QoSProfile(depth=size, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._answers = node.create_publisher(String, TOPIC, qos)
        self._listener = node.create_subscription(String, TOPIC, self._on_answer, qos)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = node.create_timer(POLL, self._answer_once_all_are_met, clock=steady)

    def _answer_once_all_are_met(self) -> None:
        met = min(self._answers.get_subscription_count(), self._listener.get_publisher_count())
        if met >= self._size:
            self._timer.cancel()
            self._answers.publish(String(data=self._name))

    def _on_answer(self, answer: String) -> None:
        if answer.data not in self._present:
            self._present.add(answer.data)
            if len(self._present) == self._size:
                self._on_complete()
