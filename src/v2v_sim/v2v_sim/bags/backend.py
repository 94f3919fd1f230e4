"""What a rosbag library has to offer. Messages pass through as CDR bytes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple, Protocol

Message = tuple[str, int, bytes]  # topic, nanoseconds, CDR
Write = Callable[[str, int, bytes], None]


class Reader(NamedTuple):
    """An open bag."""

    topics: dict[str, str]  # each topic's type, such as nav_msgs/msg/Odometry
    counts: dict[str, int]  # how many messages the bag claims to have on each
    messages: Callable[[Sequence[str]], Iterator[Message]]  # of the given topics, in order

    @staticmethod
    def of(
        listed: Iterable[tuple[str, str, int]],
        messages: Callable[[Sequence[str]], Iterator[Message]],
    ) -> "Reader":
        """From the name, type and count of each topic. A topic may be listed more than once."""
        bag = Reader({}, {}, messages)
        for name, kind, count in listed:
            bag.topics[name], bag.counts[name] = kind, bag.counts.get(name, 0) + count
        return bag


class Backend(Protocol):
    """A module that reads and writes bags through one library."""

    def reading(self, path: Path) -> AbstractContextManager[Reader]:
        """Opens a bag's folder or a bare storage file."""

    def writing(self, path: Path, topics: Mapping[str, str]) -> AbstractContextManager[Write]:
        """Makes a bag in a new folder."""
