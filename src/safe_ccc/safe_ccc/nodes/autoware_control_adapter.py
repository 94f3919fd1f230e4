"""`accel_safe` into autoware_control_msgs/Control."""

from safe_ccc.adapters.drive_commands import AUTOWARE_CONTROL
from safe_ccc.nodes.adapting_command import CommandNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: CommandNode("autoware_control", AUTOWARE_CONTROL))


if __name__ == "__main__":
    main()
