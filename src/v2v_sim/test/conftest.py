"""Fixtures shared by v2v_sim's tests."""

import re
import shlex

import numpy as np
import pytest

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.readers import load_recording
from v2v_sim.synthetic import synthesize


@pytest.fixture(scope="session")
def chain():
    """Four seconds of three synthetic vehicles."""
    return synthesize(1, duration=4.0, vehicles=3)


@pytest.fixture
def load_text(tmp_path):
    """Loads text or bytes from a file whose name says nothing about its format."""

    def load(content, **options):
        path = tmp_path / "drive.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_recording(path, **options)

    return load


@pytest.fixture
def refusal(load_text):
    """The message with which text or bytes are refused."""

    def refuse(content, **options):
        with pytest.raises(InputError) as caught:
            load_text(content, **options)
        message = str(caught.value)
        assert "drive.dat" in message and "\n" not in message
        return message

    return refuse


@pytest.fixture
def advised(load_text, refusal):
    """A refusal's message, and what loads with the --columns in it, as a shell would split it."""

    def follow(content, **options):
        message = refusal(content, **options)
        option = re.search(r"""--columns ((?:'[^']*'|"'")+)""", message)
        return message, load_text(content, columns=shlex.split(option[1])[0])

    return follow


class RowWriter:
    """Writes rows of time, ID, front position, speed, length and lane in published layouts."""

    @staticmethod
    def ngsim(rows, header=True, direction=None, first_frame=1, foot=0.3048):
        """A direction, 2 for north or 4 for south, asks for the columns of the arterial roads."""
        titles = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,"
        titles += "v_Length,v_Width,v_Class,v_Vel,v_Acc,Lane_ID,"
        titles += "O_Zone,D_Zone,Int_ID,Section_ID,Direction,Movement," * bool(direction)
        lines = [titles + "Preceding,Following,Space_Headway,Time_Headway"] * header
        for time, name, front, speed, length, lane in rows:
            y = (3000 - front if direction == 4 else front) / foot
            lines.append(
                f"{name},{first_frame + round(10 * time)},61,{1113433136100 + round(1000 * time)},"
                f"{12 * lane - 6},{y:.3f},0,0,{length / foot:.2f},6.0,2,{speed / foot:.2f},"
                f"0,{lane}," + f"101,201,0,1,{direction},1," * bool(direction) + "0,0,0.00,0.00"
            )
        return "\n".join([*lines, ""])

    @staticmethod
    def highd(rows, direction):
        lines = ["frame,id,x,y,width,height,xVelocity,yVelocity,precedingXVelocity,laneId"]
        for time, name, front, speed, length, lane in rows:
            corner = front - length if direction > 0 else 3000 - front
            lines.append(
                f"{1 + round(25 * time)},{name},{corner:.2f},{4 * lane},{length},1.9,"
                f"{direction * speed:.2f},0,0,{lane}"
            )
        return "\n".join([*lines, ""])


@pytest.fixture(scope="session")
def write_rows():
    return RowWriter()


@pytest.fixture(scope="session")
def assert_same():
    def compare(actual, expected, tolerance=0.0):
        assert actual.ids == expected.ids
        np.testing.assert_array_equal(actual.time, expected.time)
        np.testing.assert_allclose(actual.speed, expected.speed, rtol=0, atol=tolerance)
        np.testing.assert_allclose(actual.gap, expected.gap, rtol=0, atol=tolerance)

    return compare


@pytest.fixture(scope="session")
def write_mat():
    """Saves a recording in the Michigan layout, where each car has its own clock."""
    from scipy.io import savemat

    def write(recording, path, compress=True, **changes):
        def cells(table, values):
            result = np.empty((1, table.shape[1]), object)
            for car, column in enumerate(table.T):
                known = ~np.isnan(column)
                result[0, car] = (column if values else recording.time + 330)[known, None]
            return result

        gap = recording.gap.copy()
        gap[:, 0] = 0
        variables = {
            "time": cells(recording.speed, False),
            "vel": cells(recording.speed, True),
            "tCom": cells(gap, False),
            "hdwy": cells(gap, True),
        } | changes
        savemat(
            path, {k: v for k, v in variables.items() if v is not None}, do_compression=compress
        )
        return path

    return write


@pytest.fixture(scope="session")
def rewrite_bag():
    """Copies a bag with the rosbags library alone, as another recorder would have saved it."""

    def rewrite(source, target, storage="MCAP", compression="NONE", namespaces=("",)):
        rosbag2 = pytest.importorskip("rosbags.rosbag2")
        writer = rosbag2.Writer(target, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
        with rosbag2.Reader(next(source.glob("*.db3"))) as reader, writer:
            copies = {
                (namespace, c.id): writer.add_connection(
                    namespace + c.topic, c.msgtype, msgdef=c.msgdef.data, rihs01=c.digest
                )
                for namespace in namespaces
                for c in reader.connections
            }
            for connection, stamp, data in reader.messages():
                for namespace in namespaces:
                    writer.write(copies[namespace, connection.id], stamp, data)
        return target

    return rewrite
