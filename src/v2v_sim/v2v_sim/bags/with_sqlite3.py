"""The backend on Python's own sqlite3, for uncompressed SQLite bags."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from v2v_sim.bags import metadata
from v2v_sim.bags.backend import Message, Reader, Write

# rosbag2's schema 4. Readers take the definitions of the messages from their own installation.
_TABLES = """
CREATE TABLE schema(schema_version INTEGER PRIMARY KEY, ros_distro TEXT NOT NULL);
CREATE TABLE metadata(
    id INTEGER PRIMARY KEY, metadata_version INTEGER NOT NULL, metadata TEXT NOT NULL);
CREATE TABLE topics(
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL,
    serialization_format TEXT NOT NULL, offered_qos_profiles TEXT NOT NULL,
    type_description_hash TEXT NOT NULL);
CREATE TABLE message_definitions(
    id INTEGER PRIMARY KEY, topic_type TEXT NOT NULL, encoding TEXT NOT NULL,
    encoded_message_definition TEXT NOT NULL, type_description_hash TEXT NOT NULL);
CREATE TABLE messages(
    id INTEGER PRIMARY KEY, topic_id INTEGER NOT NULL, timestamp INTEGER NOT NULL,
    data BLOB NOT NULL);
CREATE INDEX timestamp_idx ON messages (timestamp ASC);
INSERT INTO schema VALUES (4, '');
"""
_TOPICS = """SELECT name, type, (SELECT count(*) FROM messages WHERE topic_id = topics.id)
    FROM topics ORDER BY id"""
_MESSAGES = """SELECT name, timestamp, data FROM messages JOIN topics ON topic_id = topics.id
    WHERE name IN ({}) ORDER BY timestamp, messages.id"""


def can_read(path: Path) -> bool:
    """Whether a bag's folder or bare file is SQLite with no compression."""
    if not path.is_dir():
        return path.suffix == ".db3"
    entries = metadata.read(path)
    plain = entries.get("compression_mode", "").lower() in ("", "none")
    return plain and entries["storage_identifier"] == "sqlite3"


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """Opens a bag's folder or a bare .db3 file."""
    if path.is_dir():
        entries = metadata.read(path)
        files = [path / name for name in entries["relative_file_paths"]]
        listed = [
            (each["topic_metadata"]["name"], each["topic_metadata"]["type"], each["message_count"])
            for each in entries["topics_with_message_count"]
        ]
    else:
        files = [path]
        with _opened(path) as database:
            listed = database.execute(_TOPICS).fetchall()

    def messages(topics: Sequence[str]) -> Iterator[Message]:
        for file in files:
            with _opened(file) as database:
                yield from database.execute(_MESSAGES.format(",".join("?" * len(topics))), topics)

    yield Reader.of(listed, messages)


@contextmanager
def writing(path: Path, topics: Mapping[str, str]) -> Iterator[Write]:
    """Makes a bag in a new folder, for topics that are given with their types."""
    path.mkdir()
    file, ids = path / f"{path.name}.db3", {name: n for n, name in enumerate(topics, start=1)}
    with closing(sqlite3.connect(file)) as database:

        def write(topic: str, nanoseconds: int, data: bytes) -> None:
            row = ids[topic], nanoseconds, data
            database.execute("INSERT INTO messages VALUES (NULL, ?, ?, ?)", row)

        database.executescript(_TABLES)
        rows = [(ids[name], name, kind) for name, kind in topics.items()]
        database.executemany("INSERT INTO topics VALUES (?, ?, ?, 'cdr', '', '')", rows)
        yield write
        database.commit()
        _describe(file, database)


def _opened(file: Path) -> "closing[sqlite3.Connection]":
    # Unless it is told that nothing changes, SQLite may put a journal beside the file.
    return closing(sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro&immutable=1", uri=True))


def _describe(file: Path, database: sqlite3.Connection) -> None:
    extent = "SELECT ifnull(min(timestamp), 0), ifnull(max(timestamp), 0), count(*) FROM messages"
    first, last, total = database.execute(extent).fetchone()

    def span() -> dict[str, object]:
        return {
            "starting_time": {"nanoseconds_since_epoch": first},
            "duration": {"nanoseconds": last - first},
            "message_count": total,
        }

    usual = {"serialization_format": "cdr", "offered_qos_profiles": "", "type_description_hash": ""}
    topics = [
        {"topic_metadata": {"name": name, "type": kind, **usual}, "message_count": count}
        for name, kind, count in database.execute(_TOPICS)
    ]
    entries = {
        "version": metadata.VERSION,
        "storage_identifier": "sqlite3",
        "topics_with_message_count": topics,
        "relative_file_paths": [file.name],
        "files": [{"path": file.name, **span()}],
        "custom_data": None,
        **dict.fromkeys(("compression_format", "compression_mode", "ros_distro"), ""),
    }
    metadata.write(file.parent, entries | span())
