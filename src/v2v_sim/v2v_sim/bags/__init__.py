"""Rosbags: recordings as bags, and bags of any messages, with or without ROS."""

from v2v_sim.bags.storage import check_bag_target, open_writer
from v2v_sim.bags.traffic import write_bag

__all__ = ["check_bag_target", "open_writer", "write_bag"]
