"""The backend on ROS's own library, which finds the message definitions by itself."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import rosbag2_py

from v2v_sim.bags.backend import Message, Reader, Write


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    compressed = path.is_dir() and rosbag2_py.Info().read_metadata(str(path), "").compression_format
    bag = rosbag2_py.SequentialCompressionReader() if compressed else rosbag2_py.SequentialReader()
    bag.open(rosbag2_py.StorageOptions(uri=str(path), storage_id=""), _unconverted())

    def messages(topics: Sequence[str]) -> Iterator[Message]:
        bag.set_filter(rosbag2_py.StorageFilter(topics=list(topics)))
        while bag.has_next():
            topic, data, nanoseconds = bag.read_next()
            yield topic, nanoseconds, data

    listed = bag.get_metadata().topics_with_message_count
    types = {topic.topic_metadata.name: topic.topic_metadata.type for topic in listed}
    yield Reader(
        types, {topic.topic_metadata.name: topic.message_count for topic in listed}, messages
    )


@contextmanager
def writing(path: Path, topics: Mapping[str, str]) -> Iterator[Write]:
    bag = rosbag2_py.SequentialWriter()
    bag.open(rosbag2_py.StorageOptions(uri=str(path), storage_id="sqlite3"), _unconverted())
    try:
        for number, (topic, kind) in enumerate(topics.items()):
            bag.create_topic(
                rosbag2_py.TopicMetadata(
                    id=number, name=topic, type=kind, serialization_format="cdr"
                )
            )
        yield lambda topic, nanoseconds, data: bag.write(topic, data, nanoseconds)
    finally:
        bag.close()


def _unconverted() -> "rosbag2_py.ConverterOptions":
    return rosbag2_py.ConverterOptions("cdr", "cdr")
