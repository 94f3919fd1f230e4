"""Where two vehicles are, and in which units. All tables are synthetic."""

import numpy as np
import pytest

FOOT = 0.3048
TIME = np.arange(201) / 10


def pair(titles, scale=1.0, length=4.5, mean=12.0, swing=2.0, **more):
    """The follower keeps its speed, and the gap swings from 20 m."""
    x = 100 + mean * TIME
    gap = 20 + 2 * swing * (1 - np.cos(TIME / 2))
    columns = {
        "v_leader": mean + swing * np.sin(TIME / 2),
        "v_follower": mean + 0 * TIME,
        "x_leader": x + gap + length,
        "x_follower": x,
        "leader_length": length + 0 * TIME,
        "spacing": gap,
    }
    columns["space_headway"] = gap + length
    columns |= {title: make(columns) for title, make in more.items()}
    titles = ["v_leader", "v_follower", *titles.split()]
    rows = np.c_[TIME, np.transpose([columns[title] for title in titles]) * scale].round(5)
    return "\n".join(",".join(map(str, row)) for row in [["t", *titles], *rows.tolist()])


def same(title):
    return lambda columns: columns[title]


def times(factor, title):
    return lambda columns: factor * columns[title]


@pytest.mark.parametrize(
    ("titles", "more", "gap", "note"),
    [
        ("spacing", {}, 20, "from front to front, add --columns 'headway2=spacing'"),
        ("x_leader x_follower leader_length spacing", {}, 20, "not used: 'x_leader', 'x_f"),
        ("x_leader x_follower leader_length", {}, 20, None),
        ("x_leader x_follower", {}, 19.5, "an assumed length of 5 m"),
        ("space_headway leader_length", {}, 20, None),
        (
            "x_leader x_follower leader_length Spacing",
            {"Spacing": same("space_headway")},
            20,
            "'x_l",
        ),
        ("distance", {"distance": same("spacing")}, 20, "'distance' is taken as the gap"),
        ("distance", {"distance": same("x_leader")}, np.nan, "not used: 'distance'"),
        ("abstand", {"abstand": same("spacing")}, np.nan, "--columns gap2=COLUMN"),
        ("x_leader x_follower gap", {"gap": times(np.nan, "spacing")}, 19.5, "not used: 'gap'"),
        (
            "lead_pos ego_pos leader_length",
            {"lead_pos": times(-1, "x_leader"), "ego_pos": times(-1, "x_follower")},
            20,
            None,
        ),
        (
            "lead_pos ego_pos",
            {"lead_pos": times(1e-5, "x_leader"), "ego_pos": times(1e-5, "x_follower")},
            np.nan,
            "not used: 'lead_pos', 'ego_pos'",
        ),
        (
            "lead_x lead_y ego_x ego_y leader_length",
            {
                f"{role}_{axis}": times(share, title)
                for role, title in {"lead": "x_leader", "ego": "x_follower"}.items()
                for axis, share in {"x": -0.6, "y": 0.8}.items()
            },
            20,
            None,
        ),
    ],
)
def test_whatever_says_where_they_are_is_used_or_named(load_text, titles, more, gap, note):
    recording = load_text(pair(titles, **more))
    assert recording.gap[0, 1] == pytest.approx(gap, nan_ok=True)
    assert note in " ".join(recording.notes) if note else not recording.notes


def test_a_spacing_can_be_declared_a_headway(load_text):
    recording = load_text(pair("spacing leader_length"), columns="headway2=spacing")
    assert recording.gap[0, 1] == 15.5 and not recording.notes


def test_numbered_titles(advised):
    text = pair("x_leader x_follower").replace("_leader", "1").replace("_follower", "2")
    assert advised(text)[1].gap[0, 1] == 19.5


def test_a_column_of_words_does_not_stop_the_rest(load_text):
    recording = load_text("time,speed1,speed2,position1,position2\n0,9,9,front,rear\n1,9,9,a,b\n")
    assert recording.speed.shape == (2, 2) and "'position1', 'position2'" in recording.notes[-1]


@pytest.mark.parametrize(
    ("titles", "traffic"),
    [
        ("x_leader x_follower leader_length spacing", {}),
        ("x_leader x_follower leader_length", {"mean": 5, "swing": 3}),
        ("space_headway leader_length", {"mean": 5, "swing": 0, "length": 14}),
        ("spacing", {"mean": 25, "swing": 0}),
    ],
)
def test_feet_are_refused_with_the_option_that_reads_them(
    load_text, advised, assert_same, titles, traffic
):
    in_metres = load_text(pair(titles, **traffic))
    message, recording = advised(pair(titles, 1 / FOOT, **traffic))
    assert "looks like feet" in message
    assert_same(recording, in_metres, 1e-4)


@pytest.mark.parametrize(
    ("titles", "traffic", "sign"),
    [
        ("spacing leader_length", {"mean": 5, "swing": 0}, "14.8 long"),
        ("spacing", {"mean": 1, "swing": 0}, "gaps stay near 66"),
        ("spacing", {"mean": 6, "swing": 3}, "gathers speed"),
    ],
)
def test_one_sign_of_feet_is_a_note(load_text, titles, traffic, sign):
    notes = " ".join(load_text(pair(titles, 1 / FOOT, **traffic)).notes)
    assert sign in notes and "If it is in feet, add --columns 'speed1=v_leader[ft/s]," in notes


def test_a_named_unit_settles_it(load_text, advised):
    truck = pair("spacing leader_length", length=16.5, mean=34)
    assert not any("feet" in n for n in load_text(truck, columns="gap2=spacing[m]").notes)
    speeds = "speed1=v_leader[ft/s],speed2=v_follower[ft/s]"
    _, recording = advised(pair("spacing", 1 / FOOT, swing=0), columns=speeds)
    assert recording.gap[0, 1] == pytest.approx(20)


@pytest.mark.parametrize(("speed_unit", "length_unit"), [(1 / 3.6, 1), (0.44704, FOOT), (1, FOOT)])
def test_speeds_and_gaps_in_unlike_units(load_text, advised, assert_same, speed_unit, length_unit):
    text = pair("gap", 1 / speed_unit, gap=times(speed_unit / length_unit, "spacing"))
    assert_same(advised(text)[1], load_text(pair("spacing")), 1e-4)


def test_trajectories_in_feet(advised):
    rows = [f"{t},{k},{(20 * t - 30 * k) / FOOT},{20 / FOOT},15" for t in TIME for k in (1, 2)]
    message, recording = advised("\n".join(["time,id,position,speed,length", *rows]))
    assert "feet" in message
    np.testing.assert_allclose([recording.speed[0, 0], recording.gap[0, 1]], [20, 30 - 15 * FOOT])
