"""One vehicle's logs: of a radar, a phone, an OBD adapter, in GPX or a workbook. All synthetic."""

import sys
from datetime import datetime, timedelta

import numpy as np
import pytest

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.egos import with_ego
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego

TIME = np.arange(301) / 10
OWN = 10 + np.sin(TIME / 3)
RELATIVE = 1.5 * np.cos(TIME / 2)
GAP = 30 + 3 * np.sin(TIME / 2) - 12 * (TIME > 14.95)  # a car cuts in at 15 s
START = datetime(2024, 2, 29, 23, 59, 57, 375_000)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True)), ""])


def assert_lead_is_rebuilt(recording, tolerance=0.01):
    traffic = seat_ego(recording, step=0.1)
    np.testing.assert_allclose(traffic.recorded_speed, OWN, atol=0.01)
    np.testing.assert_allclose(traffic.recorded_gap, GAP, atol=0.01)
    np.testing.assert_allclose(traffic.speed[:, 0], OWN + RELATIVE, atol=tolerance)
    assert np.flatnonzero(np.diff(traffic.occupants[:, 0])).tolist() == [149]


@pytest.mark.parametrize(
    ("header", "own", "other", "columns"),
    [
        ("Time,Velocity [km/h],SpaceGap,RelativeVelocity", 3.6 * OWN, RELATIVE, None),
        ("t,a,b,c", OWN, RELATIVE, "speed2=a,gap2=b,relative_speed=c"),
        ("t,vEgo,dRel,vRel", OWN, RELATIVE, None),
        ("time,speed,range,closing speed", OWN, -RELATIVE, None),
        ("time,speed,gap,lead_speed", OWN, OWN + RELATIVE, None),
        ("a,b,c,d", OWN, 3.6 * RELATIVE, "time=a,speed=b[m/s],gap=c,relative_speed=d[km/h]"),
    ],
    ids=range(6),
)
def test_the_lead_is_rebuilt_from_a_radar(load_text, header, own, other, columns):
    assert_lead_is_rebuilt(load_text(table(header, TIME, own, GAP, other), columns=columns))


def test_a_gap_alone_gives_the_leads_speed(load_text):
    assert_lead_is_rebuilt(load_text(table("time,speed,gap", TIME, OWN, GAP)), 0.35)


def test_a_radars_spike_is_no_braking(load_text):
    spiked = RELATIVE - np.interp(TIME, [5, 5.1, 5.5], [0, 12, 0])
    assert_lead_is_rebuilt(load_text(table("time,speed,gap,dv", TIME, OWN, GAP, spiked)), 0.3)


@pytest.mark.parametrize("nothing", [np.nan, 0, -1, 150, 252])
def test_a_radar_that_sees_nothing(load_text, nothing):
    gap = np.where(TIME < 20, GAP, nothing)
    recording = load_text(table("time,speed,gap,dv", TIME, OWN, gap, RELATIVE))
    assert (recording.occupants[:, 0] > 0).tolist() == (TIME < 20).tolist()


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("time,speed,gap,dv", (3.6 * OWN, GAP, 3.6 * RELATIVE)),
        ("time,speed,accel,gap,dv", (3.6 * OWN, np.cos(TIME / 3) / 3, GAP, RELATIVE)),
        ("time,speed [m/s],gap,dv [m/s]", (OWN, GAP / 0.3048, RELATIVE)),
    ],
    ids=range(3),
)
def test_a_radars_units_are_asked_for(advised, header, columns):
    assert_lead_is_rebuilt(advised(table(header, TIME, *columns))[1])


@pytest.mark.parametrize("title", ["distance", "range"])
def test_an_odometer_or_a_batterys_range_is_no_gap(load_text, title):
    recording = load_text(table(f"time,speed,{title}", TIME, OWN, 200 - TIME))
    assert recording.ids == (1,) and f"not used: '{title}'. If one is the gap" in recording.notes[0]


@pytest.mark.parametrize(("title", "gap"), [("gap (s)", GAP / OWN), ("gap", 0 * GAP)], ids=range(2))
def test_without_a_usable_gap_the_vehicle_itself_is_followed(load_text, title, gap):
    recording = load_text(table(f"Timestamp(ms),speed,{title}", 1000 * TIME, OWN, gap))
    assert recording.ids == (1,) and f"not used: '{title}'" in recording.notes[-1]


def phone_log(obd=True, speed_titles="Speed (GPS)(km/h),Speed (OBD)(km/h)", times=range(9)):
    """36 km/h by OBD and 54 by GPS, past midnight, in French, among 150 other columns."""
    others = ",".join(f"0-{k}kph Time(s)" for k in range(150))
    lines = [f"GPS Time, Device Time,{others},{speed_titles}"]
    for time in times:
        moment = START + timedelta(seconds=time)
        month = "févr." if moment.month == 2 else "mars"
        gps = f"{moment:%a %b %d %H:%M:%S} GMT+01:00 2024" if time else "-"
        device = f"{moment:%d-{month}-%Y %H:%M:%S.%f}"[:-3]
        lines.append(f"{gps},{device},{'-,' * 149}∞,54,{36 if obd else '-'}")
    return "\n".join([*lines[:4], lines[0], *lines[4:], ""])


@pytest.mark.parametrize(
    ("obd", "columns", "speed", "duration"),
    [
        (True, None, 10, 8),
        (False, None, 15, 8),
        (True, "time=Device Time,speed1=Speed (OBD)(km/h)", 10, 8),
        (True, "time=GPS Time,speed=speed (gps)", 15, 7),
        (True, "speed1=Speed (OBD)(km/h)[m/s]", 36, 8),
    ],
)
def test_a_phones_log(load_text, obd, columns, speed, duration):
    recording = load_text(phone_log(obd), columns=columns)
    assert recording.time.tolist() == list(range(duration + 1))
    np.testing.assert_allclose(recording.speed, speed)
    assert "'Speed (" in recording.notes[-1] and len(recording.notes[-1]) < 200


def test_a_phones_clock_that_is_set_back(load_text, refusal):
    recording = load_text(phone_log(times=[0, 1, 2, 3, 2.5, 2.9, 4]))
    assert recording.time.tolist() == [0, 1, 2, 3, 4] and "first on line 7" in recording.notes[0]
    assert "runs backwards" in refusal(phone_log(times=[0, 1, 60, 2, 3]))


def test_a_few_missed_samples_do_not_end_a_phones_drive(load_text):
    traffic = seat_ego(load_text(phone_log(times=[0, 1, 2, 6, 7, 8, 9, 40, 41])), step=0.1)
    assert len(traffic.speed) == 91 and "up to 4 s are interpolated" in " ".join(traffic.notes)


@pytest.mark.parametrize(
    "text",
    [
        phone_log(speed_titles="Vitesse moyenne (avg)(km/h),Vitesse d'après OBD(km/h)"),
        phone_log(speed_titles="Speed (left)(km/h),Speed (right)(km/h)").replace(",54,", ",36,"),
        "Zeit;Tempo, v=x [km/h]\n0;36\n1;36\n",
        "time,speed [Meter pro Sekunde]\n0,10\n1,10\n",
        "time,speed\n0,10\n100,10\n200,10\n",
        "time,speed,speed\n0,10,9\n1,10,9\n",
    ],
    ids=range(6),
)
def test_a_refusals_advice_works(advised, text):
    np.testing.assert_allclose(advised(text)[1].speed, 10)


def test_advice_keeps_what_was_given(advised):
    _, recording = advised("a,b,c\n0,72,90\n1,72,90\n", columns="time=a,speed1=b,speed2=c")
    np.testing.assert_allclose(recording.speed[0], [20, 25])


def test_a_second_header_with_other_columns(refusal):
    assert "line 4: another header" in refusal("time,speed\n0,1\n1,1\ntime,rpm,speed\n2,900,1\n")


def test_one_reading_a_row(load_text):
    readings = [("Speed (GPS)", 54, "km/h"), ("Vehicle speed", 36, "km/h"), ("Gear", "D", "")]
    rows = [
        f'"{100 + t + k // 2 / 10}";"{name}";"{value}";"{unit}";\n'
        for t in range(5)
        for k, (name, value, unit) in enumerate(readings)
    ]
    text = '"SECONDS";"PID";"VALUE";"UNITS";\n' + "".join(rows)
    for columns, speed in {None: 10, "speed=Speed (GPS)": 15}.items():
        np.testing.assert_allclose(seat_ego(load_text(text, columns=columns), step=1).speed, speed)


def gpx(time, way, extra=lambda k: ""):
    """North-east from 45° N, where a degree is 111,132 m of latitude and 78,847 m of longitude."""
    points = (
        f'<trkpt lat="{45 + 0.6 * s / 111132:.9f}" lon="{0.8 * s / 78847:.9f}"><ele>9</ele>'
        f"<time>{(START + timedelta(seconds=float(t))).isoformat()}Z</time>{extra(k)}</trkpt>\n"
        for k, (t, s) in enumerate(zip(time, way, strict=True))
    )
    return (
        '<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="x">'
        "<metadata><time>2030-01-01T00:00:00Z</time></metadata>"
        f"<trk><trkseg>{''.join(points)}</trkseg></trk></gpx>"
    )


@pytest.mark.parametrize(
    ("extra", "factor", "tolerance"),
    [
        ("", 1, 0.11),
        ("<speed>{}</speed>", 1, 1e-9),
        ("<extensions><x:Point><x:speed>{}</x:speed></x:Point></extensions>", 1, 1e-9),
        ("<extensions><speed>{}</speed></extensions>", 3.6, 0.11),
    ],
)
def test_a_gpx_track(load_text, extra, factor, tolerance):
    time = np.arange(41.0)
    speed = 10 + time / 5
    text = gpx(time, 10 * time + time**2 / 10, lambda k: extra.format(factor * speed[k]))
    recording = load_text(text)
    np.testing.assert_allclose(recording.speed[:, 0], speed, atol=tolerance)
    assert ("3.6 times" in " ".join(recording.notes)) == (factor != 1)


def test_a_gpx_track_with_a_pause_a_bad_fix_and_a_second_drive(load_text):
    time = np.r_[0:30, 120:150:3, 4000:4010]
    way = np.interp(time, [0, 29, 120, 147, 4000, 4009], [0, 290, 290, 560, 600, 645])
    way[10] += 70
    recording = load_text(gpx(time, way))
    speed = seat_ego(recording, step=0.1).speed[:, 0]
    assert speed.sum() / 10 == pytest.approx(560, rel=0.02) and speed.max() < 11
    assert not speed[350:1150].any() and "2 drives" in recording.notes[-1]
    np.testing.assert_allclose(with_ego(recording, "2").speed, 5, atol=0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>', "no track with times"),
        (gpx([0, 1], [0, 9])[:-9], "truncated"),
        (gpx([0, 1], [0, 9]).replace('lat="45', 'lat="N45', 1), "line 2: the point's lat"),
    ],
    ids=range(3),
)
def test_unusable_gpx(refusal, text, cause):
    assert cause in refusal(text)


@pytest.fixture
def workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["About this drive"])
    sheet = book.create_sheet("Drive")
    for row in [["A title"], [], ["Time", "Speed\n[km/h]", "Remark"]]:
        sheet.append(row)
    for k, speed in enumerate([36, None, "54", 72.0]):
        sheet.append([START + timedelta(seconds=k / 2), speed, *["wet\tand dark"][k:]])
    return book, tmp_path / "drive.dat"


def test_a_workbook(workbook):
    book, path = workbook
    book.save(path)
    recording = load_recording(path)
    np.testing.assert_allclose(recording.time, [0, 0.5, 1, 1.5], atol=1e-3)
    np.testing.assert_allclose(recording.speed[:, 0], [10, np.nan, 15, 20])
    assert recording.notes[0] == "Sheet 'Drive' is read, and not 'Sheet'."
    book["Drive"]["B6"] = "fast"
    book.save(path)
    with pytest.raises(InputError, match="line 6: 'fast'"):
        load_recording(path)


def test_a_workbook_without_its_library(workbook, monkeypatch):
    book, path = workbook
    book.save(path)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        load_recording(path)
