"""Drive cycles, leader and follower tables, --columns and rows of units, all synthetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.egos import with_ego
from v2v_sim.recordings.overview import overview
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.tables.table import Table

MPH, KMH = 0.44704, 1 / 3.6


@pytest.mark.parametrize(
    ("heading", "delimiter", "columns", "factor"),
    [
        ("MADE.TXT\tA schedule\r\nTest Time, secs Target Speed, mph", "\t", None, MPH),
        ("Test Time, secs\tTarget Speed, kph", "  ", None, KMH),
        ('"Test Time, secs","Target Speed, mph"', ",", None, MPH),
        ("seconds\tmph", "\t", None, MPH),
        ("\ufeffcycSecs,cycMps", ",", None, 1),
        ("time_s,mps", ",", None, 1),
        ("time_seconds,speed_meters_per_second", ",", None, 1),
        ("time,speed1\ns,km/h", ",", None, KMH),
        ("time;speed1\n\n[s];[mph]", ";", None, MPH),
        ("time,speed1_kmh\n-,km/h", ",", None, KMH),
        ("time,speed1\n# s, km/h", ",", None, KMH),
        ("time,speed1\n# dry, windy", ",", None, 1),
        ("Zeit;v_vorn", ";", "time=Zeit,speed1=v_vorn[km/h]", KMH),
        ("Zeit;v_vorn\ns;mph", ";", {"time": "zeit", "speed": "V vorn"}, MPH),
        ("Fahrt 7\nZeit [s];v (km/h)", ";", "time=Zeit, speed1=v", KMH),
        ("t;v, vorn [Knoten]", ";", "time=t,speed1=v, vorn[mph]", MPH),
        ("time v_kmh", " ", "speed1=v_kmh", KMH),
        ("Speed over time\ntime speed", " ", None, 1),
        ("a title", ",", "time=1,speed1=2[mph]", MPH),
    ],
)
def test_one_vehicle(load_text, heading, delimiter, columns, factor):
    rows = "".join(f"{time}{delimiter}{speed}\n" for time, speed in enumerate([0, 4.5, 9]))
    recording = load_text(f"{heading}\n{rows}", columns=columns)
    assert recording.time.tolist() == [0, 1, 2]
    np.testing.assert_allclose(recording.speed, [[0], [4.5 * factor], [9 * factor]])


@pytest.mark.parametrize(
    ("header", "columns", "gap"),
    [
        ("Time,leader_speed(m/s),follower_speed(m/s),leader_position(m),follower_pos,x", None, 35),
        ("Time_Index,Speed_LV,Speed_FAV,Pos_LV,Pos_FAV,leader_length", None, 28),
        ("Time_Index,Speed_LV,Speed_FAV,Pos_LV,Pos_FAV,Spatial_Gap", None, 12),
        ("t,v_lead,v_follow,a,b,c", None, np.nan),
        ("t,u,v,a,b,c", "time=t,speed1=u,speed2=v,position1=a,position2=b,length1=c[ft]", 36.3424),
        ("time,speed1,speed2,position1,position2,c", None, 35),
    ],
)
def test_a_leader_and_a_follower(load_text, header, columns, gap):
    recording = load_text(f"{header}\n0,21,20,40,0,12\n1,21,20,61,20,12\n", columns=columns)
    assert recording.speed[0].tolist() == [21, 20]
    assert recording.gap[0, 1] == pytest.approx(gap, nan_ok=True)


def test_of_several_trajectories_the_longest_is_taken(load_text):
    rows = "".join(
        f"{k},{t},{k},9\n" for k, count in {5: 3, 6: 5, 7: 2}.items() for t in range(count)
    )
    recording = load_text("Trajectory_ID,Time_Index,Speed_LV,Speed_FAV\n" + rows)
    assert recording.speed[:, 0].tolist() == [6] * 5 and "3 trajectories" in recording.notes[0]
    assert [candidate["id"] for candidate in overview(recording)["candidates"]] == ["6", "5", "7"]
    assert with_ego(recording, "7").speed[:, 0].tolist() == [7, 7]


def test_columns_of_a_long_table_with_a_frame_rate(load_text):
    rows = "".join(f"{f};{k};{k * 40 + f};90;{k % 2}\n" for f in range(30) for k in (1, 2, 3))
    columns = "time=Bild[25 Hz],id=Nr,position=s,speed=v[km/h],lane=Spur"
    recording = load_text("Bild;Nr;s;v;Spur\n" + rows, columns=columns, ego=1)
    assert recording.time[-1] == 1.16
    np.testing.assert_allclose([recording.speed[0, 0], recording.gap[0, 1]], [25, 75])


def test_an_ego_in_a_fixed_chain_is_its_seat(load_text):
    assert load_text("time,speed1,speed2,speed3\n0,1,1,1\n1,1,1,1\n", ego=2).default_seat == 2
    rows = "".join(f"{t},{name},9\n" for t in (0, 1) for name in ("van", "bus", "car"))
    assert load_text("time,id,speed\n-,,-\n" + rows, ego="bus").default_seat == 2


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        (
            "Zeit;v_vorn\n0;1\n",
            None,
            "columns are 'Zeit', 'v_vorn'; say which is which, as in --col",
        ),
        ("0,1\n1,1\n", None, "by their numbers"),
        ("Zeit;v\n0;1\n", "time=Zeit,speed1=w", "names 'w' as speed1, but its columns are"),
        ("t,v,v\n0,1,1\n", "time=t,speed1=v", "mean the same"),
        ("t,v\n0,1\n", "time=t,speed1=v[Knoten]", "unknown unit"),
        ("time,speed1\ns,furlongs\n0,1\n", None, "unknown unit"),
        ("time,speed1 [mph]\ns,km/h\n0,1\n", None, "in both 'mph' and 'km/h'"),
        ("<fcd-export/>", "time=t", "no table"),
    ],
)
def test_refusals_say_what_was_found(refusal, text, columns, cause):
    assert cause in refusal(text, columns=columns)


@pytest.mark.parametrize("columns", ["Zeit", "tempo=v", "time=a,time=b", "time="])
def test_a_malformed_option(columns):
    with pytest.raises(InputError, match=r"^--columns"):
        load_recording("never opened", columns=columns)


CELLS = st.sampled_from(["1", "2.5", " 3 ", "", "NA", "x", "1,5", '"4"', "#", "time", "\t"])


@settings(max_examples=60)
@given(
    rows=st.lists(st.just(["1", "2"]) | st.lists(CELLS, min_size=1, max_size=3), max_size=5),
    delimiter=st.sampled_from(",; "),
    end=st.sampled_from(["", "\n"]),
)
def test_whole_blocks_are_split_as_single_rows_are(tmp_path_factory, rows, delimiter, end):
    path = tmp_path_factory.getbasetemp() / "blocks.csv"
    lines = [["time", "speed1", "speed2"], *([str(k), *row] for k, row in enumerate(rows))]
    path.write_text("\n".join(map(delimiter.join, lines)) + end)

    def outcome():
        try:
            recording = load_recording(path)
        except InputError:
            return "refused"
        return repr((recording.time, recording.speed, recording.notes))

    in_blocks = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Table, "_plain_chunks", lambda *_: iter(()))
        assert outcome() == in_blocks
