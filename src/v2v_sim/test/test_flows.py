"""Traffic on several lanes, in the published layouts. Every file here is synthetic."""

import bz2
import gzip
import io
import lzma
import zipfile
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc_common.errors import InputError
from v2v_sim.bags import write_bag
from v2v_sim.recordings import limits
from v2v_sim.recordings.egos import with_ego
from v2v_sim.recordings.overview import overview, overview_text
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import as_played, seat_ego
from v2v_sim.world.sensors import frames

# Vehicle 31 follows a lorry. Vehicle 9 cuts in at 2 s and out at 4 s, and 20 stays beside them.
CARS = {  # first position of the front, speed, length, lane
    "31": (100, 20.0, 4.5, lambda time: 1),
    "7": (172, 21.0, 12.0, lambda time: 1),
    "12": (230, 22.0, 4.5, lambda time: 1),
    "9": (135, 19.0, 4.0, lambda time: 1 if 2 <= time < 4 else 2),
    "20": (110, 20.5, 4.5, lambda time: 2),
}


def rows(rate, cars=CARS, duration=6):
    return [
        (frame / rate, name, start + speed * frame / rate, speed, length, lane(frame / rate))
        for name, (start, speed, length, lane) in cars.items()
        for frame in range(duration * rate + 1)
    ]


def long_table(rows):
    return "time,id,position,speed,length,lane\n" + "".join(
        ",".join(map(str, row)) + "\n" for row in rows
    )


def zipped(text):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("tracks.csv", text)
    return content.getvalue()


LAYOUTS = {
    "long table at 1 Hz": lambda write: long_table(rows(1)),
    "counting down": lambda write: long_table((*r[:2], 900 - r[2], *r[3:]) for r in rows(5)),
    "NGSIM": lambda write: write.ngsim(rows(10)),
    "NGSIM's text": lambda write: write.ngsim(rows(10), header=False).replace(",", "   "),
    "NGSIM southbound": lambda write: write.ngsim(rows(10), direction=4),
    "NGSIM's arterial text": lambda write: write.ngsim(rows(10), False, 2).replace(",", " "),
    "NGSIM by frame": lambda write: write.ngsim(rows(10)).replace("Global_Time", "x"),
    "highD": lambda write: write.highd(rows(25), 1),
    "highD towards smaller x": lambda write: write.highd(rows(25), -1),
    "gzip": lambda write: gzip.compress(write.ngsim(rows(10)).encode("utf-16")),
    "bzip2": lambda write: bz2.compress(write.ngsim(rows(10)).encode()),
    "xz": lambda write: lzma.compress(write.ngsim(rows(10)).encode()),
    "zip": lambda write: zipped(write.ngsim(rows(10))),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_chain_is_whoever_is_ahead_in_the_lane(load_text, write_rows, layout):
    recording = load_text(LAYOUTS[layout](write_rows), ego=31)
    traffic = seat_ego(recording, step=0.1)
    time = np.arange(61) / 10
    cut_in = (time >= 2) & (time < 4)
    assert (traffic.start_speed, traffic.start_gap) == pytest.approx((20, 60), abs=0.01)
    np.testing.assert_allclose(traffic.speed[:, 0], np.where(cut_in, 19, 21), atol=0.01)
    gap = np.where(cut_in, 31 - time, 60 + time)
    np.testing.assert_allclose(traffic.recorded_gap, gap, atol=0.02)
    np.testing.assert_allclose(traffic.speed[[10, 30]], [[21, 22, np.nan], [19, 21, 22]], atol=0.01)
    np.testing.assert_allclose(traffic.gap[30], [31, 56.5, np.nan], atol=0.02)
    assert not traffic.acceleration[:, 0].any()
    assert all(note.startswith("Columns not used") for note in traffic.notes)


def test_without_an_ego_the_best_is_taken_and_others_can_be_chosen(load_text):
    recording = load_text(long_table(rows(2)))
    facts = overview(recording)
    assert [c["id"] for c in facts["candidates"]] == ["31", "7", "9", "20"]
    assert (facts["candidates"][0]["lead_changes"], len(facts["vehicles"])) == (2, 5)
    assert "replaces vehicle '31'" in overview_text(facts)
    other = seat_ego(with_ego(recording, "20.0"), step=0.5)
    assert other.speed[:, 0].tolist()[3:5] == pytest.approx([19, np.nan], nan_ok=True)
    with pytest.raises(InputError, match="no vehicle '5'; it has '31', '7'"):
        with_ego(recording, "5")
    with pytest.raises(InputError, match="no seats; --ego"):
        seat_ego(recording, step=0.5, seat=2)


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_any_flow_in_any_order_against_a_search_of_every_row(tmp_path_factory, seed):
    random, table = Random(seed), []
    for name in range(8):
        start, speed, lane = random.uniform(0, 600), random.uniform(5, 30), name % 3
        for time in range(random.randrange(3), 12 if name else 9):
            lane = random.randrange(3) if random.random() < 0.2 else lane
            table.append((time, name, start + speed * time, speed, 4.0, lane))
    random.shuffle(table)
    (path := tmp_path_factory.mktemp("flow") / "flow.csv").write_text(long_table(table))
    traffic = seat_ego(load_recording(path, ego=0), step=1.0)
    own = sorted(row for row in table if row[1] == 0)
    assert traffic.start == own[0][0] - min(table)[0]
    for (time, _, front, _, _, lane), speeds, gap in zip(
        own, traffic.speed, traffic.recorded_gap, strict=True
    ):
        ahead = sorted(r[2:4] for r in table if (r[0], r[5]) == (time, lane) and r[2] > front + 2)
        assert speeds[~np.isnan(speeds)].tolist() == [speed for _, speed in ahead]
        assert gap == pytest.approx(ahead[0][0] - 4 - front if ahead else np.nan, nan_ok=True)


def test_times_stay_on_the_files_clock_also_in_its_bag(load_text, tmp_path):
    recording = load_text(long_table(r for r in rows(4) if r[1] != "31" or r[0] >= 1.5), ego=31)
    write_bag(recording, tmp_path / "bag")
    for start, first in ((None, 1.5), (3.0, 3.0)):
        direct, imported = (
            seat_ego(source, step=0.1, start=start)
            for source in (recording, load_recording(tmp_path / "bag"))
        )
        assert direct.start == imported.start == first
        assert repr(list(frames(direct))) == repr(list(frames(imported)))
    write_bag(as_played(direct), tmp_path / "played")
    played = seat_ego(load_recording(tmp_path / "played"), step=0.1, stop=3)
    np.testing.assert_array_equal(played.speed, direct.speed)


def test_the_drive_ends_where_the_lead_leaves_the_cameras_view(load_text):
    seen = (row for row in rows(2, duration=20) if row[2] < 300 and row[1] != "9")
    traffic = seat_ego(load_text(long_table(seen), ego=31), step=0.5)
    assert len(traffic.speed) == 13 and "leaves the recorded road at 6 s" in traffic.notes[0]


def test_oncoming_traffic_in_a_lane_of_the_same_number(load_text):
    oncoming = [(t, "x", 260 - 15 * t, 15, 4, 1) for t in range(7)]
    traffic = seat_ego(load_text(long_table(rows(1) + oncoming), ego=31), step=1.0)
    assert 15 not in traffic.speed


def test_ngsim_periods_that_share_their_ids_and_clock(load_text, write_rows):
    slower = {name: (start - 20, speed / 2, *rest) for name, (start, speed, *rest) in CARS.items()}
    text = write_rows.ngsim(rows(10)) + write_rows.ngsim(rows(10, slower), False, first_frame=200)
    speeds = [seat_ego(load_text(text, ego=e), step=1.0).speed[0, 0] for e in ("31@1", "31@2")]
    assert speeds == pytest.approx([10.5, 21], abs=0.01)
    with pytest.raises(InputError, match=r"it has '31@1', '31@2'$"):
        load_text(text, ego=31)


def test_ngsim_converted_to_metres_needs_its_units_named(load_text, refusal, write_rows):
    text = write_rows.ngsim(rows(10), foot=1.0)
    advice = refusal(text).split("--columns ")[1].strip("'")
    assert seat_ego(load_text(text, ego=31, columns=advice), step=1.0).start_gap == 60


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text.replace("position", "x"), "several lanes, but no positions"),
        (lambda text: text.replace("lane", "x"), "--columns lane=COLUMN"),
        (lambda text: text.replace("speed", "speed [ft/s]"), "distances look like feet"),
        (lambda text: text.replace("speed", "speed [kn]"), "a unit or the frame rate"),
        (lambda text: text.replace("4.5,1\n", "4.5,\n", 1), "line 2: the vehicle's lane"),
        (lambda text: text.replace("31,220.0", "31,20.0"), "jumps back by 196 m"),
        (lambda text: gzip.compress(text.encode())[:-20], "truncated or damaged"),
        (lambda text: b"PAR1" + bytes(9), "Parquet file; save it as CSV"),
    ],
)
def test_unusable_flows(refusal, change, cause):
    assert cause in refusal(change(long_table(rows(5, duration=22))), ego=31)


def test_more_vehicles_than_a_fixed_chain_may_have(load_text, refusal, monkeypatch):
    one_lane = long_table(r for r in rows(2) if r[1] in ("31", "7", "12"))
    assert load_text(one_lane).names == ("12", "7", "31")
    monkeypatch.setattr(limits, "MAX_VEHICLES", 2)
    assert load_text(one_lane).ego == "31"
    monkeypatch.setattr(limits, "MAX_NAMES", 2)
    assert "limit of 2 vehicles" in refusal(one_lane)


def test_a_file_far_over_a_limit_is_refused_before_its_end(refusal, monkeypatch):
    text = long_table(rows(100, duration=200)) + "the end, which is never reached\n"
    monkeypatch.setattr(limits, "MAX_SAMPLES", 60_000)
    assert "over the limit of 60,000" in refusal(text)
    monkeypatch.setattr(limits, "MAX_SAMPLES", 10**9)
    monkeypatch.setattr(limits, "MAX_BYTES", 500_000)
    assert "unpacked" in refusal(gzip.compress(b"time,speed1\n" + b"0,0\n" * 200_000))


def sumo_steps(cars, duration):
    """`cars` maps a name to its time of entry, speed, and lanes with their lengths."""
    for time in range(duration):
        present = []
        for name, (entry, speed, lanes) in cars.items():
            along = 5.0 + speed * (time - entry)
            for lane, length in lanes if time >= entry else ():
                if along < length:
                    present.append((name, speed, round(along, 2), lane))
                    break
                along -= length
        yield time, present


def sumo_xml(steps):
    vehicle = '<vehicle id="{}" speed="{}" pos="{}" lane="{}"/>\n'
    body = (
        f'<timestep time="{time}">\n{"".join(vehicle.format(*v) for v in present)}</timestep>\n'
        for time, present in steps
    )
    return f"<fcd-export>\n{''.join(body)}</fcd-export>"


def sumo_csv(steps, header="timestep_time;vehicle_id;vehicle_speed;vehicle_pos;vehicle_lane"):
    body = ((time, *vehicle) for time, present in steps for vehicle in present or [[""] * 4])
    return "\n".join([header, *(";".join(map(str, row)) for row in body), ""])


SUMO = pytest.mark.parametrize(
    "write", [sumo_xml, sumo_csv, lambda steps: sumo_csv(steps, "time;id;speed;pos;lane")]
)


@SUMO
def test_a_ring_filled_by_a_flow(load_text, write):
    """The third car enters after the first has done a lap, and so ahead of the second."""
    ring = [("a_0", 48), (":j_0_0", 4), ("b_0", 48)] * 9
    text = write(
        sumo_steps({"f.0": (2, 10, ring), "f.1": (6, 10, ring), "f.2": (14, 10, ring)}, 40)
    )
    traffic = seat_ego(load_text(text, ego="f.2"), step=1.0)
    assert traffic.start == 14 and traffic.synthetic
    np.testing.assert_allclose(traffic.recorded_gap, 15)
    np.testing.assert_allclose(traffic.gap[:, 0], 55)
    assert load_text(text).occupants is not None


@SUMO
def test_at_a_fork_the_chain_follows_the_egos_route(load_text, write):
    left, right = ([("a_0", 100), (f":j_{k}_0", 6), (f"{k}_0", 300)] for k in "lr")
    beside = [("a_1", 100), ("r_1", 300)]
    cars = {"r1": (0, 10, right), "l1": (3, 10, left), "r2": (6, 10, right), "ego": (9, 10, left)}
    traffic = seat_ego(
        load_text(write(sumo_steps(cars | {"b": (8, 10, beside)}, 30)), ego="ego"), step=1.0
    )
    assert traffic.recorded_gap.tolist() == pytest.approx([25] * 7 + [55] * 14)


@SUMO
def test_one_lane_over_several_edges_is_a_fixed_chain(load_text, write):
    road = [("a_0", 50), ("b_0", 50), ("c_0", 90)]
    recording = load_text(write(sumo_steps({"f.0": (0, 10, road), "f.1": (3, 10, road)}, 15)))
    assert (recording.names, recording.occupants) == (("f.0", "f.1"), None)
    np.testing.assert_allclose(recording.gap[3:, 1], 25)


def test_a_slip_in_an_id_gets_a_note(load_text):
    recording = load_text("time,id,speed\n0,Audi,9\n1,Audi,9\n2,AUDI,9\n")
    assert "'Audi' and 'AUDI' look alike" in recording.notes[0]
