"""What a rosbag library has to offer. Messages pass through as CDR bytes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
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


class Backend(Protocol):
    """A module that wraps one rosbag library."""

    def reading(self, path: Path) -> AbstractContextManager[Reader]: ...

    def writing(self, path: Path, topics: Mapping[str, str]) -> AbstractContextManager[Write]: ...
