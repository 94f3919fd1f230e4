"""Tells the nodes of a simulation when all of them have found each other, and the clock."""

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
    Each node answers a second time once it has heard /clock, and so has met the player.
    """

    def __init__(
        self,
        node: Node,
        size: int,
        on_complete: Callable[[], None],
        on_clocked: Callable[[], None] = lambda: None,
    ) -> None:
        self._node, self._size = node, size
        self._rounds = {size: on_complete, 2 * size: on_clocked}  # by the count of answers
        self._heard: set[str] = set()
        self._has_answered = False
        qos = QoSProfile(depth=2 * size, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._answers = node.create_publisher(String, TOPIC, qos)
        node.create_subscription(String, TOPIC, self._on_answer, qos)
        self._timer = node.create_timer(
            POLL, self._poll, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    def _poll(self) -> None:
        node = self._node
        if not self._has_answered:
            met = min(self._answers.get_subscription_count(), node.count_publishers(TOPIC))
            if met >= self._size:
                self._has_answered = True
                self._answers.publish(String(data=node.get_name()))
        elif len(self._heard) >= self._size and node.get_clock().now().nanoseconds:
            self._timer.cancel()
            self._answers.publish(String(data=f"{node.get_name()} has the clock"))

    def _on_answer(self, answer: String) -> None:
        self._heard.add(answer.data)
        if on_round := self._rounds.pop(len(self._heard), None):
            on_round()
