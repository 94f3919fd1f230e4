"""`accel_safe` into ackermann_msgs/AckermannDriveStamped."""

from safe_ccc.adapters.drive_commands import ACKERMANN
from safe_ccc.nodes.adapting_command import CommandNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: CommandNode("ackermann", ACKERMANN))


if __name__ == "__main__":
    main()
