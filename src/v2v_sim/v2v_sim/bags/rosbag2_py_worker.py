"""Reads a bag for with_rosbag2_py.py, through calls that Humble and Jazzy have in common.

Given a bag, it pickles a tuple for each topic to standard output. Given topics as well, it pickles
one for each of their messages. The last item is None, or the text of an error.
"""

import os
import pickle
import resource
import sys
from collections.abc import Iterator


def _items(bag: str, *topics: str) -> Iterator[tuple[object, ...]]:
    import rosbag2_py

    facts = rosbag2_py.Info().read_metadata(bag, "")
    if not topics:
        for topic in facts.topics_with_message_count:
            yield topic.topic_metadata.name, topic.topic_metadata.type, topic.message_count
        return
    packed = os.path.isdir(bag) and facts.compression_mode.lower() in ("file", "message")
    reader = rosbag2_py.SequentialCompressionReader() if packed else rosbag2_py.SequentialReader()
    reader.open(rosbag2_py.StorageOptions(bag, ""), rosbag2_py.ConverterOptions("cdr", "cdr"))
    reader.set_filter(rosbag2_py.StorageFilter(topics=list(topics)))
    while reader.has_next():
        topic, data, nanoseconds = reader.read_next()
        yield topic, nanoseconds, data


def _serve() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # ROS may be set to log to standard output
        try:
            for item in _items(*sys.argv[1:]):
                pickle.dump(item, output)
        except Exception as error:
            pickle.dump(str(error) or type(error).__name__, output)
        else:
            pickle.dump(None, output)


if __name__ == "__main__":
    _serve()
