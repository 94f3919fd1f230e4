"""autoware_perception_msgs/TrackedObjects to `radar`."""

from safe_ccc.adapters.obstacles import from_tracked_objects
from safe_ccc.nodes.adapting_lead import LeadNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: LeadNode("autoware_objects", from_tracked_objects))


if __name__ == "__main__":
    main()
