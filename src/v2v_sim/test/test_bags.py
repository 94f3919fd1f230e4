import os
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import yaml

from safe_ccc_common.errors import InputError
from v2v_sim.bags import messages, open_writer, with_rosbag2_py, write_bag
from v2v_sim.bags.storage import open_reader
from v2v_sim.recordings.readers import load_recording

# Written by rosbag2 0.26.5. Vehicle K drives at 10 K + t m/s for 2 s.
FOREIGN = Path(__file__).with_name("data")


@pytest.fixture(params=["with rosbags", "without rosbags"], autouse=True)
def library(request, monkeypatch):
    """Every test runs on both. Tests may still use rosbags themselves, where it is installed."""
    if request.param == "with rosbags":
        pytest.importorskip("rosbags")
    else:
        monkeypatch.setitem(sys.modules, "v2v_sim.bags.with_rosbags", None)
    return request.param


@pytest.fixture
def any_storage(library):
    if library == "without rosbags" and not find_spec("rosbag2_py"):
        pytest.skip("MCAP and compressed bags need rosbags or rosbag2_py")


@pytest.fixture
def rosbags():
    return pytest.importorskip("rosbags.highlevel")


@pytest.fixture
def bag(tmp_path, chain):
    write_bag(chain, tmp_path / "bag")
    return tmp_path / "bag"


@pytest.fixture
def ros():
    """ROS's own serialisation and our generated messages."""
    return pytest.importorskip("rclpy.serialization"), pytest.importorskip("safe_ccc_msgs.msg")


def contents(folder):
    return {file: file.is_file() and file.read_bytes() for file in folder.rglob("*")}


@pytest.mark.parametrize("name", ["bag", "why? #1 at 100%/é #2"])
def test_round_trip(tmp_path, chain, assert_same, name):
    speed, gap = chain.speed.copy(), chain.gap.copy()
    speed[3] = gap[3] = speed[5, 0] = speed[6, 1] = np.nan
    original = replace(chain, ids=(1, 2, 4), speed=speed, gap=gap, name="Orléans", default_seat=2)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    write_bag(original, tmp_path / name)
    loaded = load_recording(tmp_path / name)
    assert_same(loaded, original)
    assert (loaded.name, loaded.description) == ("Orléans", chain.description)
    assert (loaded.synthetic, loaded.default_seat) == (True, 2)
    assert loaded.position is None and loaded.lateral_offset is None


def test_scripted_placement_round_trips(tmp_path, chain):
    write_bag(replace(chain, position=chain.speed * 3, lateral_offset=-chain.speed), tmp_path / "b")
    loaded = load_recording(tmp_path / "b")
    np.testing.assert_array_equal(loaded.position, chain.speed * 3)
    np.testing.assert_array_equal(loaded.lateral_offset, -chain.speed)


def test_a_bag_is_standard(bag, chain, rosbags, library):
    metadata = yaml.safe_load((bag / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    assert (metadata["version"], metadata["storage_identifier"]) == (8, "sqlite3")
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    types = get_typestore(Stores.ROS2_HUMBLE)
    if library == "without rosbags":  # else the bag describes itself
        for file in messages.DEFINITIONS.glob("*.msg"):
            types.register(get_types_from_msg(file.read_text(), f"safe_ccc_msgs/msg/{file.stem}"))
    with rosbags.AnyReader([bag], default_typestore=types) as reader:
        decoded = [(t, reader.deserialize(data, c.msgtype)) for c, t, data in reader.messages()]
    assert decoded[0][1].name == "synthetic_1" and len(decoded) == 42
    time, last = decoded[-1]
    assert (time, last.header.stamp.sec, last.header.stamp.nanosec) == (5 * 10**9, 5, 0)
    assert [vehicle.speed for vehicle in last.vehicles] == chain.speed[-1].tolist()


def test_ros_reads_our_bytes(bag, chain, ros):
    serialization, msg = ros
    with open_reader(bag) as reader:
        info, first, *_ = (data for _, _, data in reader.messages(list(reader.topics)))
        assert list(reader.messages([])) == []
    assert serialization.deserialize_message(info, msg.RecordingInfo).synthetic
    vehicles = serialization.deserialize_message(first, msg.Traffic).vehicles
    assert [(v.id, v.gap) for v in vehicles[1:]] == [(2, chain.gap[0, 1]), (3, chain.gap[0, 2])]


@pytest.mark.parametrize("frame", ["", "map", "odom", "base_link"])
@pytest.mark.parametrize("stamped", [True, False])
def test_a_bag_recorded_from_the_graph(tmp_path, ros, frame, stamped):
    serialization, msg = ros
    topics = {"/car/traffic": messages.TRAFFIC_TYPE, "/car/v2v": "safe_ccc_msgs/msg/V2V"}
    with open_writer(tmp_path / "drive", topics) as write:
        for step, ids in enumerate([(2, 1), (), (2,)]):
            vehicles = [msg.TrafficVehicle(id=k, speed=10.0 * k + step) for k in ids]
            traffic = msg.Traffic(vehicles=vehicles)
            traffic.header.frame_id = frame
            sent = 1_735_689_598_300_000_000 + step * 10**8
            if stamped:
                traffic.header.stamp.sec, traffic.header.stamp.nanosec = divmod(sent, 10**9)
            received = sent + stamped * step * 12_345_678
            write("/car/traffic", received, serialization.serialize_message(traffic))
            write("/car/v2v", received, serialization.serialize_message(msg.V2V()))
    loaded = load_recording(tmp_path / "drive")
    assert (loaded.name, loaded.time.tolist()) == ("drive", [0, 0.1, 0.2])
    np.testing.assert_array_equal(loaded.speed, [[10, 20], [np.nan, np.nan], [np.nan, 22]])


@pytest.mark.parametrize("length", range(5))
def test_we_read_the_info_that_ros_writes(ros, length):
    serialization, msg = ros
    info = messages.Info("n" * length, "é" + "d" * length, True, 7)
    data = serialization.serialize_message(msg.RecordingInfo(**info._asdict()))
    assert messages.decode_info(data) == info


@pytest.fixture(params=["sqlite3", "mcap", "mcap_zstd_chunks", "zstd_file", "zstd_messages"])
def foreign(request, tmp_path):
    """A copy of a bag that ROS's own recorder wrote."""
    if request.param != "sqlite3":
        request.getfixturevalue("any_storage")
    return shutil.copytree(FOREIGN / request.param, tmp_path / "foreign")


def storage_file(bag):
    (file,) = (file for file in bag.iterdir() if file.suffix != ".yaml")
    return file


def test_any_bag_is_read_in_silence_and_left_untouched(foreign, capfd):
    before = contents(foreign.parent), foreign.stat().st_mtime_ns
    loaded = load_recording(foreign)
    np.testing.assert_allclose(loaded.time, 0.1 * np.arange(21))
    np.testing.assert_allclose(loaded.speed, loaded.time[:, None] + [10, 20])
    assert (contents(foreign.parent), foreign.stat().st_mtime_ns) == before
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("foreign", ["sqlite3", "mcap"], indirect=True)
def test_a_bare_file_or_the_metadata_stands_for_the_bag(foreign, assert_same):
    misnamed = shutil.copy(storage_file(foreign), foreign.with_name("misnamed.csv"))
    expected = load_recording(foreign)
    for path in (storage_file(foreign), foreign / "metadata.yaml", misnamed):
        assert_same(load_recording(path), expected)


@pytest.mark.parametrize("kept", [0.0, 0.5, 0.999])
def test_a_truncated_bag(foreign, kept):
    file = storage_file(foreign)
    os.truncate(file, int(file.stat().st_size * kept))
    for path in (foreign, file) if file.suffix != ".zstd" else (foreign,):
        with pytest.raises(InputError, match=r"truncated|is empty"):
            load_recording(path)


@pytest.mark.parametrize("foreign", ["mcap", "mcap_zstd_chunks"], indirect=True)
def test_an_mcap_file_that_is_damaged_inside(foreign):
    file = storage_file(foreign)
    data = file.read_bytes()
    file.write_bytes(data[:100] + b"\xff" * (len(data) - 200) + data[-100:])
    for path in (foreign, file):
        with pytest.raises(InputError, match="truncated or damaged"):
            load_recording(path)


def test_a_missing_storage_file_is_named(foreign):
    (file := storage_file(foreign)).unlink()
    with pytest.raises(InputError, match=file.name):
        load_recording(foreign)


def test_with_no_library_mcap_says_how_to_get_one(monkeypatch):
    for module in ("v2v_sim.bags.with_rosbags", "rosbag2_py"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match="pip install rosbags"):
        load_recording(FOREIGN / "mcap")


def test_the_death_of_the_reading_process_is_an_error(tmp_path, monkeypatch):
    (tmp_path / "dies.py").write_text("import os; os.kill(os.getpid(), 9)")
    monkeypatch.setattr(with_rosbag2_py, "_WORKER", tmp_path / "dies.py")
    with pytest.raises(ValueError, match="crashed"), with_rosbag2_py.reading(FOREIGN / "mcap"):
        pass


def test_lost_messages_are_noticed(bag):
    with closing(sqlite3.connect(bag / "bag.db3")) as database, database:
        database.execute("DELETE FROM messages WHERE id > 30")
    with pytest.raises(InputError, match="only 30 of its 42 messages"):
        load_recording(bag)


def test_bags_without_one_traffic_topic(bag):
    two = dict.fromkeys(["/a/traffic", "/b/traffic"], messages.TRAFFIC_TYPE)
    with open_writer(bag.with_name("two"), two):
        pass
    with pytest.raises(InputError, match="/a/traffic, /b/traffic"):
        load_recording(bag.with_name("two"))
    with open_writer(bag.with_name("none"), {"/info": messages.INFO_TYPE}):
        pass
    with pytest.raises(InputError, match="no topic of type"):
        load_recording(bag.with_name("none"))


def test_only_a_bag_is_replaced_and_only_when_asked(bag, chain):
    renamed = replace(chain, name="new")
    with pytest.raises(InputError, match="--force"):
        write_bag(renamed, bag)
    write_bag(renamed, bag, overwrite=True)
    assert load_recording(bag).name == "new" and os.listdir(bag.parent) == ["bag"]

    (bag / "notes.txt").write_text("mine")
    before = contents(bag.parent)
    for target in (bag, bag / "notes.txt", bag.parent):
        with pytest.raises(InputError, match="never replaced"):
            write_bag(chain, target, overwrite=True)
    assert contents(bag.parent) == before


@pytest.mark.parametrize("name", ["bag", "fresh"])
def test_an_interrupted_write_changes_nothing(bag, name):
    before = contents(bag.parent)
    topics = {"/traffic": messages.TRAFFIC_TYPE}
    with (
        pytest.raises(KeyboardInterrupt),
        open_writer(bag.with_name(name), topics, overwrite=True) as write,
    ):
        write("/traffic", 1, messages.encode_traffic(1, b""))
        raise KeyboardInterrupt
    assert contents(bag.parent) == before


def test_an_interruption_between_the_renames_restores_the_old_bag(bag, chain, monkeypatch):
    before, rename = contents(bag.parent), Path.rename

    def interrupted(source, target):
        rename(source, target)
        if source == bag:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_bag(replace(chain, name="new"), bag, overwrite=True)
    assert contents(bag.parent) == before
