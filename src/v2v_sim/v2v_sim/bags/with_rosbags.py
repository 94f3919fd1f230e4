"""The backend on the `rosbags` library, which needs no ROS."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rosbags import rosbag2
from rosbags.rosbag2 import StoragePlugin  # fails before 0.11, which then counts as absent

from v2v_sim.bags import metadata
from v2v_sim.bags.backend import Message, Reader, Write
from v2v_sim.bags.messages import DEFINITIONS

if TYPE_CHECKING:
    from rosbags.typesys.store import Typestore


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """Opens a bag's folder or a bare storage file."""
    with rosbag2.Reader(path) as bag:

        def messages(topics: Sequence[str]) -> Iterator[Message]:
            wanted = [connection for connection in bag.connections if connection.topic in topics]
            for connection, nanoseconds, data in bag.messages(wanted):
                yield connection.topic, nanoseconds, bytes(data)

        yield Reader.of(((c.topic, c.msgtype, c.msgcount) for c in bag.connections), messages)


@contextmanager
def writing(path: Path, topics: Mapping[str, str]) -> Iterator[Write]:
    """Makes a bag in a new folder, with the definitions of its messages."""
    from rosbags.typesys import Stores, get_typestore

    store = get_typestore(Stores.ROS2_JAZZY)
    for kind in topics.values():
        _register(store, kind)
    with rosbag2.Writer(
        path, version=metadata.VERSION, storage_plugin=StoragePlugin.SQLITE3
    ) as bag:
        # With no QoS profile on record, `ros2 bag play` publishes reliably.
        connections = {
            topic: bag.add_connection(topic, kind, typestore=store)
            for topic, kind in topics.items()
        }
        yield lambda topic, nanoseconds, data: bag.write(connections[topic], nanoseconds, data)


def _register(store: "Typestore", kind: str) -> None:
    """Teaches the store a type that is not standard, and the types of its fields."""
    from rosbags.typesys import get_types_from_msg

    if kind in store.fielddefs:
        return
    types = get_types_from_msg(_definition(kind).read_text(encoding="utf-8"), kind)
    for _, field in types[kind][1]:
        element = field[1][0] if field[0].name in ("ARRAY", "SEQUENCE") else field
        if isinstance(element[1], str):
            _register(store, element[1])
    store.register(types)


def _definition(kind: str) -> Path:
    package, _, name = kind.split("/")
    if package == "safe_ccc_msgs" and (packaged := DEFINITIONS / f"{name}.msg").exists():
        return packaged
    from ament_index_python import get_package_share_path

    return get_package_share_path(package) / "msg" / f"{name}.msg"
