"""MATLAB files, long tables, SUMO's XML, and the real recordings."""

import os
from dataclasses import replace

import numpy as np
import pytest

from safe_ccc_common.errors import InputError
from v2v_sim.bags import write_bag
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego
from v2v_sim.synthetic import synthesize


@pytest.mark.parametrize("compress", [True, False])
@pytest.mark.parametrize(("cars", "seat"), [(1, None), (3, None), (8, 7), (9, None)])
def test_matlab_file_of_any_number_of_cars(tmp_path, write_mat, assert_same, cars, seat, compress):
    original = synthesize(2, 3.0, cars)
    if cars > 1:
        original.speed[4:9, 1] = original.gap[:3, 1] = np.nan
    recording = load_recording(write_mat(original, tmp_path / "drive.mat", compress))
    assert_same(recording, original)
    assert recording.default_seat == seat


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"vel": None}, "no variable 'vel'"),
        ({"vel": "fast"}, "not a cell array"),
        ({"vel": np.ones((4, 3))}, "not a cell array"),
        ({"vel": np.array([np.ones(2), np.ones(3)], object)}, "has 3 cars but 'vel' 2"),
        ({"vel": np.array([np.ones(2), np.ones(3), np.ones(4)], object)}, "differ in length"),
    ],
)
def test_matlab_file_of_another_layout(tmp_path, chain, write_mat, changes, cause):
    with pytest.raises(InputError, match=cause):
        load_recording(write_mat(chain, tmp_path / "drive.mat", **changes))


@pytest.mark.parametrize("compress", [True, False])
def test_a_truncated_matlab_file(tmp_path, chain, write_mat, compress):
    path = write_mat(chain, tmp_path / "drive.mat", compress, remark="wet", car={"mass": 1500})
    assert load_recording(path).ids == (1, 2, 3)
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(InputError, match="truncated"):
        load_recording(path)


def test_paths_that_are_no_recording(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for name, cause in [("absent", "no such file"), ("pipe", "a pipe"), (".", "not a rosbag")]:
        with pytest.raises(InputError, match=cause):
            load_recording(tmp_path / name)


def front_bumpers(chain):
    travelled = np.cumsum(chain.speed[:, :1], axis=0) / 10
    return 100 + travelled - np.cumsum(np.nan_to_num(chain.gap + 5), axis=1)


def long_rows(chain, names, direction=1):
    position = direction * front_bumpers(chain)
    return [
        f"{time},{names[k]},{chain.speed[row, k]},{position[row, k]}\n"
        for row, time in enumerate(chain.time)
        for k in (1, 2, 0)
    ]


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("by_vehicle", [False, True])
def test_long_table_is_ordered_by_position(chain, load_text, assert_same, by_vehicle, direction):
    rows = long_rows(chain, ["van", "7", "bus"], direction)
    if by_vehicle:
        rows.sort(key=lambda row: row.split(",")[1])
    recording = load_text("time,id,speed,position\n" + "".join(rows))
    assert_same(recording, chain, 1e-9)
    assert "assumed length of 5 m" in recording.notes[0]
    assert "'van', '7', 'bus'" in recording.notes[1]


def test_long_table_without_positions_is_ordered_by_id(chain, load_text, assert_same):
    recording = load_text("time,id,speed,other\n" + "".join(long_rows(chain, ["2", "9", "10"])))
    assert_same(recording, replace(chain, gap=chain.gap * np.nan))


def test_long_table_with_lengths_and_unaligned_clocks(load_text):
    rows = "0,1,10,50,12\n0.5,2,10,5,4\n1,1,10,60,12\n1.5,2,10,15,4\n"
    recording = load_text("time,id,speed,position,length\n" + rows)
    np.testing.assert_array_equal(recording.gap[:, 1], [np.nan, 55 - 5 - 12, np.nan, np.nan])
    assert recording.notes == ()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,a,1,9\n0,b,9,0\n2,a,1,11\n2,b,9,18\n", "line 5: vehicle 'b' passes 'a'"),
        ("1,a,1,9\n0,b,9,0\n1,a,1,11\n", "line 4: time 1 s repeats for vehicle 'a'"),
        ("0,a,1,9\n1,,1,10\n", "line 3: the vehicle's id is missing"),
        ("0,a,1,9\n0,b,1,\n", "'b' has no position"),
        ("".join(f"{t},a,36,{10 * t}\n" for t in range(30)), "look like km/h"),
    ],
)
def test_unusable_long_tables(refusal, rows, cause):
    assert cause in refusal("time,id,speed,position\n" + rows)


def floating_car_data(chain, edge_length=1000.0):
    """As SUMO writes it. Only the front car's position follows from its speed exactly."""
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<!-- by a test -->", "<fcd-export>"]
    for time, speeds, positions in zip(chain.time, chain.speed, front_bumpers(chain), strict=True):
        lines.append(f'<timestep time="{time:.2f}">')
        for k in (2, 0, 1):
            edge, along = divmod(positions[k], edge_length)
            place = f'pos="{along}" lane="road_{edge:.0f}_0"'
            lines.append(f'<vehicle id="flow.{k}" x="0" y="0" speed="{speeds[k]}" {place}/>')
        lines.append("</timestep>")
    return "\n".join([*lines, "</fcd-export>"])


@pytest.mark.parametrize(("edge_length", "tolerance"), [(1000.0, 1e-9), (30.0, 0.2)])
def test_sumo_over_one_edge_or_several(chain, load_text, assert_same, edge_length, tolerance):
    recording = load_text(floating_car_data(chain, edge_length))
    assert_same(recording, chain, tolerance)
    assert recording.synthetic


def test_sumo_vehicles_that_enter_and_leave(load_text):
    steps = "".join(
        f'<timestep time="{time}">'
        + "".join(
            f'<vehicle id="{name}" speed="10" pos="{10 * (time - entry)}" lane="a_0"/>'
            for name, entry in [("late", 30), ("second", 3), ("first", 0)]
            if entry <= time <= entry + 20
        )
        + "</timestep>"
        for time in range(50)
    )
    recording = load_text(f"<fcd-export>{steps}</fcd-export>".encode("utf-16"))
    assert "'first', 'second', 'late'" in recording.notes[1]
    traffic = seat_ego(recording, step=1.0, seat=3)
    assert (traffic.start, traffic.gap[0, 0]) == (3, 25)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</fcd-export>", "", "truncated"),
        ("<fcd-export>", "<routes>", "line 3: the XML holds 'routes'"),
        (' speed="', ' v="', "line 5: the vehicle has no attribute 'speed'"),
        (' speed="', ' speed="x', "line 5: the vehicle's speed or pos is not a number"),
    ],
)
def test_unusable_sumo_files(chain, refusal, old, new, cause):
    assert cause in refusal(floating_car_data(chain).replace(old, new, 1))


def test_michigan_run_whose_lead_starts_late(recordings):
    from scipy.io import loadmat

    path = recordings / "michigan" / "8vehicles_3.mat"
    cells = {k: [c.ravel() for c in v[0]] for k, v in loadmat(path).items() if k[0] != "_"}
    traffic = seat_ego(load_recording(path), step=0.1)
    assert (traffic.seat, traffic.start, traffic.notes) == (7, 0.1, ())
    assert (traffic.start_speed, traffic.start_gap) == (cells["vel"][6][0], cells["hdwy"][6][0])
    grid = 300.1 + 0.1 * np.arange(5000)
    for column, car in enumerate(traffic.ids):
        expected = np.interp(grid, cells["time"][car - 1], cells["vel"][car - 1])
        np.testing.assert_allclose(traffic.speed[:, column], expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("name", "seat", "rows"),
    [("JRC-VC_280219_part2", 5, 3744), ("dynamic_part1", 6, 5497), ("handling_part35", 8, 3211)],
)
def test_openacc_files_and_their_bags(recordings, tmp_path, assert_same, name, seat, rows):
    recording = load_recording(recordings / "openacc" / f"{name}.csv")
    traffic = seat_ego(recording, step=0.1)
    assert (traffic.seat, len(traffic.speed)) == (seat, rows)
    assert not np.isnan(traffic.speed[:, 0]).any() and traffic.start_gap > 0
    assert ("vehicles 1, 9, 11" in " ".join(traffic.notes)) == (name == "handling_part35")
    write_bag(recording, tmp_path / "bag")
    assert_same(load_recording(tmp_path / "bag"), recording)
