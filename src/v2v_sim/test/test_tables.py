"""Plain and OpenACC tables, saved in every way that people save them."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from v2v_sim.recordings import limits
from v2v_sim.recordings.tables import table

METADATA = [["Date", "8", "10", "2019"], ["Vehicle_order", "ŠKODA", "Citroën", "B", ""]]
METADATA += [["Number_of_vehicles", "3", "", ""], ["ACC", "1"], ["Distance_setting", ""]]


class Sheet:
    """A table of the `chain` fixture that can be saved in other ways."""

    def __init__(self, chain, openacc):
        self.above = METADATA if openacc else []
        self.header = ["Time", "Speed1", "Speed2", "Speed3", "IVS1", "IVS2"]
        if not openacc:
            self.header = ["time", "speed1", "speed2", "speed3", "gap2", "gap3"]
        values = np.column_stack([chain.time, chain.speed, chain.gap[:, 1:]])
        self.rows = [[str(value) for value in row] for row in values.tolist()]
        self.rows[5][2] = self.rows[7][5] = ""

    def text(self, delimiter=",", cell=lambda text: text):
        rows = [*self.above, self.header, *self.rows]
        return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)

    def titles(self, change):
        self.header = [change(title) for title in self.header]
        return self.text()

    def column(self, index, change, unit=""):
        self.header[index] += unit
        for row in self.rows:
            row[index] = row[index] and str(change(float(row[index])))
        return self

    def speeds(self, factor, unit=""):
        for index in (1, 2, 3):
            self.column(index, lambda speed: speed * factor, unit)
        return self.text()

    def dates(self, spell):
        start = datetime(2024, 12, 31, 23, 59, 58, 300_000)
        return self.column(0, lambda time: spell(start + timedelta(seconds=time))).text()

    def each_row(self, change):
        self.header, self.rows = change(self.header), [change(row) for row in self.rows]
        return self.text()

    def line(self, row):
        return f"line {len(self.above) + 2 + row}:"


@pytest.fixture(params=["plain", "openacc"])
def sheet(request, chain):
    return Sheet(chain, request.param == "openacc")


def comma(text):
    return text.replace(".", ",")


EXACT = {
    "utf-8 mark": lambda s: s.text().encode("utf-8-sig"),
    "utf-16": lambda s: s.text("\t").encode("utf-16"),
    "utf-16 without mark": lambda s: s.text().encode("utf-16-be"),
    "windows code page": lambda s: ("Essai à Orléans\n" + s.text()).encode("cp1252"),
    "japanese code page": lambda s: "走行試験\n".encode("cp932") + s.text().encode("cp1252"),
    "windows line ends": lambda s: s.text().replace("\n", "\r\n"),
    "old mac line ends": lambda s: s.text().replace("\n", "\r"),
    "no last line end": lambda s: s.text().rstrip(),
    "semicolons": lambda s: s.text(";"),
    "decimal commas": lambda s: s.text(";", comma),
    "quoted decimal commas": lambda s: s.text(",", lambda text: f'"{comma(text)}"'),
    "excel's hint": lambda s: "sep=;\n" + s.text(";", comma),
    "tabs": lambda s: s.text("\t"),
    "aligned with spaces": lambda s: s.text(" ", lambda text: f"{text or 'NaN':>12}"),
    "spaces and an extra column": lambda s: (
        s.each_row(lambda row: [*row, "7" if "." in row[0] else "rpm"])
        and s.text(" ", lambda text: text or "NaN")
    ),
    "padded cells": lambda s: s.text(",", lambda text: f" {text}\xa0"),
    "upper case": lambda s: s.titles(str.upper),
    "spaced titles": lambda s: s.titles(lambda title: re.sub(r"(\d)", r" \1 ", title)),
    "underscores": lambda s: s.titles(lambda title: re.sub(r"(\d)", r"_\1", title)),
    "commented header": lambda s: re.sub("(?i)time", "# time", s.text()),
    "title": lambda s: 'Speed over time\n"Drive 7, time, wet\n\n' + s.text(),
    "empty rows": lambda s: s.text().replace("\n", "\n\n,,,,,\n"),
    "trailing delimiters": lambda s: s.text().replace("\n", ",,\n"),
    "extra columns": lambda s: s.each_row(lambda row: ["x", *row, '"wet, dark"']),
    "remarks of two lines": lambda s: s.each_row(
        lambda row: [*row, '"wet,\ndark"' if "." in row[0] else "x"]
    ),
    "comment lines": lambda s: s.text() + "# end of drive 7\n",
    "reordered columns": lambda s: s.each_row(lambda row: row[::-1]),
    "NaN": lambda s: s.text(",", lambda text: text or "NaN"),
    "NA": lambda s: s.text(",", lambda text: text or "NA"),
    "#N/A": lambda s: s.text(",", lambda text: text or "#N/A"),
    "epoch": lambda s: s.column(0, lambda time: f"{1735689598.3 + time:.1f}").text(),
    "epoch in ms": lambda s: s.column(0, lambda time: 1735689598300 + round(time * 1e3)).text(),
    "epoch in ns": lambda s: s.column(0, lambda t: 1735689598 * 10**9 + round(t * 1e9)).text(),
    "time in ms": lambda s: s.column(0, lambda time: round(time * 1e3), " [ms]").text(),
    "thousands": lambda s: s.column(0, lambda time: f'"{10995 + time:,.1f}"').text(),
    "iso": lambda s: s.dates(datetime.isoformat),
    "iso with zone": lambda s: s.dates(lambda moment: f"{moment}+02:00"),
    "iso in utc": lambda s: s.dates(lambda moment: moment.isoformat() + "Z"),
    "time of day": lambda s: s.column(0, lambda time: f"14:05:{time:04.1f}").text(),
    "day first": lambda s: s.dates(lambda moment: f"{moment:%d.%m.%Y %H:%M:%S.%f}"),
    "month first": lambda s: s.dates(lambda moment: f"{moment:%m/%d/%y %I:%M:%S.%f %p}"),
    "named month": lambda s: s.dates(lambda moment: f"{moment:%d-%b-%Y %H:%M:%S.%f}"[:-3]),
    "past midnight": lambda s: s.dates(lambda moment: f"{moment:%H:%M:%S.%f}"),
    "marked si": lambda s: s.speeds(1, " (m/s)"),
}
CONVERTED = {
    "[km/h]": lambda s: s.speeds(3.6, " [km/h]"),
    "_kph": lambda s: s.speeds(3.6, "_kph"),
    "in km/h": lambda s: s.speeds(3.6, " in km/h"),
    "(mph)": lambda s: s.speeds(3600 / 1609.344, " (MPH)"),
    "[ft]": lambda s: s.column(4, lambda gap: gap / 0.3048, " [ft]").text(),
}


def test_clean_table(sheet, chain, load_text):
    recording = load_text(sheet.text())
    speed, gap = chain.speed.copy(), chain.gap.copy()
    speed[5, 1] = gap[7, 2] = np.nan
    assert (recording.ids, recording.notes) == ((1, 2, 3), ())
    np.testing.assert_array_equal(recording.time, np.arange(41) / 10)
    np.testing.assert_array_equal(recording.speed, speed)
    np.testing.assert_array_equal(recording.gap, gap)


@pytest.mark.parametrize("way", [*EXACT, *CONVERTED])
def test_saved_another_way(sheet, way, load_text, assert_same):
    clean = load_text(sheet.text())
    saved = load_text((EXACT | CONVERTED)[way](sheet))
    assert_same(saved, clean, 0 if way in EXACT else 1e-12)


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        (0, "0.3", "time runs backwards, from 0.9 s to 0.3 s"),
        (0, "0.9", "time 0.9 s repeats"),
        (0, "", "the time is missing"),
        (0, "13/13/2024 10:00:00", "neither seconds nor a time"),
        (1, "fast", "is not a number"),
        (1, "2_0", "is not a number"),
        (1, '"1,234"', "the decimal mark above is '.'"),
        (1, "22,5", "decimal commas need semicolons"),
        (1, "80", "looks like km/h"),
        (1, "-5", "speed is -5 m/s"),
        (4, "inf", "gap is inf m"),
    ],
)
def test_a_bad_cell_is_named_with_its_line(sheet, refusal, column, cell, cause):
    sheet.rows[10][column] = cell
    message = refusal(sheet.text())
    assert sheet.line(10) in message and cause in message


def test_lines_and_decimal_marks_carry_over_between_chunks(sheet, refusal, monkeypatch):
    monkeypatch.setattr(table, "_CHUNK_CELLS", 60)
    for row in sheet.rows[:30]:
        row[1] = comma(row[1])
    assert sheet.line(30) in refusal(sheet.text(";"))


@pytest.mark.parametrize(("row", "time"), [(40, "31536000"), (0, "-31536000")])
def test_one_wrong_time_stamp(sheet, refusal, row, time):
    sheet.rows[row][0] = time
    message = refusal(sheet.text())
    assert sheet.line(row) in message and "8760.0 hours long" in message


def test_unmarked_milliseconds(sheet, refusal):
    assert "'time [ms]'" in refusal(sheet.column(0, lambda time: time * 1000).text())


def test_a_spreadsheets_days(sheet, refusal, load_text):
    text = sheet.column(0, lambda time: 45657.5 + time / 86400).text()
    assert "'time [d]'" in refusal(text)
    marked = load_text(re.sub("(?i)time", "time [d]", text))
    np.testing.assert_allclose(marked.time, np.arange(41) / 10, atol=1.1e-6)


def test_unknown_unit(sheet, refusal):
    assert "unknown unit" in refusal(sheet.speeds(1, " [furlongs]"))


@pytest.mark.parametrize(("factor", "unit"), [(3.6, "km/h"), (2.237, "mph")])
def test_town_speeds_are_given_away_by_the_gaps(load_text, refusal, factor, unit):
    def text(factor):
        time = np.arange(200) / 10
        rows = zip(time, factor * (8 + np.cos(time)), 20 + np.sin(time), strict=True)
        return "time,speed1,speed2,gap2\n" + "".join(
            f"{t},{v},{8 * factor},{d}\n" for t, v, d in rows
        )

    assert load_text(text(1)).ids == (1, 2)
    assert f"speeds look like {unit}" in refusal(text(factor))


def test_fast_vehicles_need_only_a_unit(load_text):
    assert load_text("time,speed1 [m/s]\n0,70\n1,70\n").speed[0, 0] == 70


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "needs a header"),
        ("time,speed1\n", "no rows"),
        ("time,speed1\n0,1\n", "single time stamp"),
        ("time,speed1\n0,\n1,\n", "no speeds"),
        ("time,speed1\n,NA\n", "no speeds"),
        ("time,speed1,Speed 1\n0,1,1\n", "mean the same"),
        ("time,speed1 (mph),speed2\n0,9,9\n1,9,9\n", "'speed2' has none"),
        ("time,speed0,speed1\n0,1,1\n", "count from 1"),
        ("time,speed1,speed2,gap1\n0,1,1,9\n", "gap2, not gap1"),
        ("time,speed1,speed501\n0,1,1\n", "limit of 500 vehicles"),
        ('time,speed1,note\n0,1,\n1,1,\n2,1,"wet\n3,1,\n', "line 4: a quotation mark"),
        ("PK\x03\x04", "save it as CSV"),
        ("\x00\x01\x02\x03" * 9, "no recording"),
    ],
)
def test_unusable_tables(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "note", "speeds"),
    [
        ("time,speed1,\n0,20,\n1,21,\n2,2", "Line 4 is cut short", [20, 21]),
        ("All in km/h\ntime,speed1\n0,20\n1,21\n", "title mentions km/h", [20, 21]),
        ("time,speed1\n0,20\n0,20\n1,21\n", "Repeated rows", [20, 21]),
        ("time,speed1,speed2,gap2\n0,20,19,30\n1,21\n2,22", "shorter than", [20, 21, 22]),
        ("time,speed1,speed2_gps\n0,20,1\n1,21,1\n", "not used: 'speed2_gps'", [20, 21]),
        ("time,speed1,speed2\n0,20,\n1,21,\n", "lack of data: vehicle 2", [20, 21]),
    ],
)
def test_whatever_is_left_out_gets_a_note(load_text, text, note, speeds):
    recording = load_text(text)
    assert recording.speed[:, 0].tolist() == speeds
    assert len(recording.notes) == 1 and note in recording.notes[0]


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_SAMPLES"])
def test_size_limits(sheet, refusal, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 100)
    assert "over the limit" in refusal(sheet.text())
