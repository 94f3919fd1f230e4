"""radar_msgs/RadarTracks to `radar`."""

from safe_ccc.adapters.obstacles import from_radar_tracks
from safe_ccc.nodes.adapting_lead import LeadNode
from safe_ccc_common.nodes.base import run_node


def main() -> None:
    run_node(lambda: LeadNode("radar_tracks", from_radar_tracks))


if __name__ == "__main__":
    main()
