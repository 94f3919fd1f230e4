"""The bends of a nav_msgs/Path to `speed_limits`."""

from nav_msgs.msg import Path
from safe_ccc_msgs.msg import SpeedLimits

from safe_ccc.adapters.bends import Bends
from safe_ccc.nodes.adapting import AdapterNode
from safe_ccc.parameters.adapters import BendLimits, Mounting
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.nodes.base import run_node
from safe_ccc_common.nodes.conversions import speed_limits_message
from safe_ccc_common.parameters import Timing


class PathNode(AdapterNode):
    """Publishes once a step. Without a usable path it is silent, which lifts no limit."""

    def __init__(self) -> None:
        super().__init__("path", (Timing, Mounting, BendLimits))
        self._bends = Bends(self.own, self.settings)
        self._limits = self.publisher(SpeedLimits, "speed_limits")
        self.subscribe(Path, self.foreign_topic, self._on_path, depth=1, sensor=True)
        self.create_timer(self.settings.timing.step, self._publish)

    def _on_path(self, path: Path) -> None:
        self.note_message()
        self._bends.take(path)

    def _publish(self) -> None:
        now = self.now()
        try:
            limits = self._bends.limits(now)
        except Unusable as problem:
            self.note_problem(problem)
            return
        if self._bends.refusal:
            self.note_problem(self._bends.refusal)
        if self.is_active:
            self._limits.publish(speed_limits_message(now, limits))


def main() -> None:
    run_node(PathNode)


if __name__ == "__main__":
    main()
