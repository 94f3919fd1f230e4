"""Saves every topic of a simulation in a rosbag, on simulated time."""

import struct
from contextlib import ExitStack
from functools import partial
from importlib import import_module

from rclpy.qos import QoSProfile, ReliabilityPolicy

from safe_ccc.nodes.topics import INPUTS, TOPICS
from safe_ccc_common.nodes.base import LOCKSTEP_LEAD, DeclaredNode, latched
from safe_ccc_common.signals import ORIGIN
from v2v_sim.bags import open_writer

DEPTH = 4 * LOCKSTEP_LEAD


class TopicRecorder:
    """Subscribes on the given node, and writes to a new bag at `path` until it is closed."""

    def __init__(self, node: DeclaredNode, path: str) -> None:
        self._stack = ExitStack()
        self._time = round(ORIGIN * 1e9)
        names = {node.resolve_topic_name(name): topic for name, topic in (TOPICS | INPUTS).items()}
        types = {name: topic.type for name, topic in names.items()}
        # Whoever started the run has checked that a bag there may be replaced.
        self._write = self._stack.enter_context(open_writer(path, types, overwrite=True))
        for name, topic in names.items():
            package, _, type_name = topic.type.split("/")
            kind = getattr(import_module(f"{package}.msg"), type_name)
            save = partial(self._save, name, hasattr(kind, "header"))
            if not topic.providers:  # anybody's publisher, with any QoS
                qos = QoSProfile(depth=DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT)
            elif topic.latched or (node.lockstep and topic.stepped):
                qos = latched(DEPTH)
            else:
                qos = QoSProfile(depth=DEPTH)
            node.create_subscription(kind, name, save, qos, raw=True)

    def close(self) -> None:
        self._stack.close()

    def _save(self, name: str, has_header: bool, cdr: bytes) -> None:
        time = self._time
        if has_header:
            sec, nanosec = struct.unpack_from("<iI", cdr, 4)
            time = max(sec * 1_000_000_000 + nanosec, round(ORIGIN * 1e9))
            if name.endswith("/odom"):
                self._time = time
        self._write(name, time, cdr)
