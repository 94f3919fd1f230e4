import hashlib
import os
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import unquote

import numpy as np
import pytest
from PIL import Image

from safe_ccc import SpeedLimit, __version__
from safe_ccc.control.status import SOURCES
from safe_ccc.report import panels
from safe_ccc.report.figures import BLUE, ORANGE, Key, svg
from safe_ccc.report.run import run_page
from safe_ccc.report.sources import COLOURS, braking_by_source
from safe_ccc.report.timeline import Panel, Series, extremes, keys, timeline
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.result import Result

AWKWARD_NAME = '<b>it\'s $1 & $2 "車".csv'


class Page(HTMLParser):
    """A page's elements, and its text piece by piece."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.pieces = [], []
        self.feed(html)
        self.text = " ".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.pieces.append(data)

    def after(self, piece):
        return self.pieces[self.pieces.index(piece) + 1]

    def values(self, attribute):
        return [given[attribute] for _, given in self.elements if attribute in given]


def page_of(recording, **options):
    setup = Options(retune=False, **options).setup(recording)
    return Page(run_page(run(setup), run(setup.as_acc()), [], None))


@pytest.fixture(scope="module")
def written(cli, tmp_path_factory):
    """A report from the command line: its folder, the command, the figures and the page."""
    folder = tmp_path_factory.mktemp("report")
    time = np.arange(0, 120, 0.5)
    speeds = [20 + 7 * np.sin((time - lag) / 4) for lag in (0, 2, 4, 6)]
    header = "time,speed1,speed2,speed3,speed4"
    table = np.column_stack([time, *speeds])
    np.savetxt(folder / AWKWARD_NAME, table, delimiter=",", header=header, comments="")
    words = ["run", str(folder / AWKWARD_NAME), "--report", str(folder / "report.html")]
    words += ["--profile", "truck", "--seat", "3", "--from", "7.3", "--to", "100", "--ahead", "4"]
    words += ["--set", "radar_gap_noise=0.1", "--seed", "5", "--no-retune"]
    figures = cli.json(*words)
    return folder, [*words, "--json"], figures, Page((folder / "report.html").read_text())


def test_headline_figures_come_before_the_plots(written):
    _, _, figures, page = written
    order = ["Energy against ACC", "Speeds of the traffic ahead", "Gap and safe distance", "Speed"]
    order += ["Desired and safe acceleration", "Energy used so far", "Retunes", "To repeat it"]
    assert sorted(order, key=page.pieces.index) == order
    assert page.after("Mean gap") == f"{figures['mean_gap_m']:.1f} m"
    assert page.after("Energy, kJ/kg") == f"{figures['energy_kj_per_kg']:.3f}"
    assert "Only 2 of the 4 vehicles" in page.text
    assert "synthetic" not in page.text


def test_records_version_command_and_input(written):
    folder, words, _, page = written
    assert page.after("Version") == f"safe-ccc {__version__}"
    assert shlex.split(page.after("Command")) == ["safe-ccc", *words]
    digest = hashlib.sha256((folder / AWKWARD_NAME).read_bytes()).hexdigest()
    assert page.after("Input, SHA-256") == f"{digest}  {AWKWARD_NAME}"


def test_its_parameter_file_repeats_the_run(written, cli):
    folder, _, figures, page = written
    (link,) = [given for _, given in page.elements if "download" in given]
    saved = folder / link["download"]
    saved.write_text(unquote(link["href"].partition(",")[2]))
    assert saved.read_text() in page.pieces
    _, *words, name = shlex.split(page.after("Offline, from the file below"))
    assert cli.json(*words, folder / name) | {"wall_s": 0} == figures | {"wall_s": 0}


def test_needs_nothing_outside_itself(written):
    page = written[-1]
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert not page.values("src")
    assert all(link.startswith(("data:", "#")) for link in page.values("href"))
    assert {clip[5:-1] for clip in page.values("clip-path")} <= set(ids)
    assert not {"script", "link"} & {tag for tag, _ in page.elements}


def test_text_in_a_figure_stays_text():
    html = svg(AWKWARD_NAME, lambda drawing: drawing.text(0, 0.5, AWKWARD_NAME), 3, 1)
    assert Page(html).pieces == Page(html).values("aria-label") == [AWKWARD_NAME]


def test_undecodable_name_and_synthetic_label(chain):
    page = page_of(replace(chain(20.0, duration=0.1), name=os.fsdecode(b"a\xff\x1b.csv")))
    assert "a\ufffd\ufffd.csv" in page.text
    assert "synthetic traffic" in page.pieces
    assert page.after("Time driven, s") == "0.1"


def test_collision_is_the_headline(chain):
    page = page_of(chain(0.0, start_speed=30.0, start_gap=20.0))
    assert page.after("Safety") == "Collision"
    assert "closer than safe" in page.pieces
    assert "Energy against ACC" not in page.pieces


def with_steps(result, followed=(), **columns):
    outcome = replace(result.outcome, steps=result.outcome.steps | columns, followed=list(followed))
    return Result(result.setup, outcome)


def test_braking_counts_for_the_command_that_was_acting(chain):
    step = np.arange(100)
    result = with_steps(
        run(Options(retune=False, delay=0.3).setup(chain(20.0, duration=10.0))),
        source=np.where(step < 50, SOURCES.index("v2v"), SOURCES.index("stopping")),
        intervening=step >= 90,
        work=np.where(step < 10, 7.0, -1.0),
        alert=np.where(step >= 95, 2, step >= 80),
    )
    expected = {"v2v": 0.043, "stopping": 0.040, "the safety filter": 0.007}
    assert braking_by_source(result) == pytest.approx(expected)
    assert result.alerts == [(8.0, "take over", 1.5), (9.5, "collision", 0.5)]
    html = run_page(result, result, [], None)
    drawn = "".join(re.findall(r"<svg.*?</svg>", html))
    assert all(COLOURS[name] in drawn for name in expected)
    assert all(key.colour in drawn for key in panels.ALERT_KEYS.values())
    assert Page(html).after("8.0") == "take over"


def test_the_vehicles_shown_are_those_followed_among_those_heard(chain):
    options = Options(retune=False, set={"v2v_unconnected": "2"})
    result = run(options.setup(chain(25.0, 24.0, 23.0, 22.0, 21.0, duration=4.0)))
    panel = panels.traffic_panel(with_steps(result, [(0, (1, 2)), (10, (1, 2, 4))]))
    assert {each.key.label: np.nansum(each.values[:40]) for each in panel.series} == {
        "vehicle 5, the lead": 21 * 40,
        "vehicle 3, 3rd ahead": 23 * 40,
        "vehicle 1, 5th ahead (75 % of the time)": 25 * 30,
    }


def test_limits_are_known_in_sight_and_drawn_where_they_hold(chain):
    limits = SpeedLimit(900, 0), SpeedLimit(-5, 30), SpeedLimit(101, 25), SpeedLimit(161, np.inf)
    setup = replace(Options(retune=False).setup(chain(20.0, duration=10.0)), limits=limits)
    assert setup.limits_from(0) == [(-5, 30), (101, 25), (161, np.inf)]
    assert setup.limits_from(401) == [(-240, np.inf), (499, 0)]
    result = with_steps(run(setup), speed=np.full(100, 20.0), accel=np.zeros(100))
    assert panels.limit_in_force(result).tolist() == [30] * 51 + [25] * 30 + [np.inf] * 19
    assert "speed limit" in [key.label for key in keys(panels.speed_panel(result))]


def test_road_without_a_lead(chain):
    recording = chain(20.0, duration=10.0)
    page = page_of(
        replace(
            recording,
            position=20.0 * recording.time[:, None] + [50.0, np.nan],
            lateral_offset=np.full(recording.speed.shape, 3.5),
        )
    )
    assert page.after("Safety") == "Free road"
    assert "Gap and safe distance" not in page.pieces
    assert not re.search(r"\b(inf|nan|None)\b", page.text)


def test_decimation_keeps_every_spike_and_hole():
    values = np.sin(np.arange(360_001) / 50)
    values[[1234, 200_000]], values[300_000:310_000] = (9, -9), np.inf
    kept = extremes(values, 500)
    assert len(kept) <= 1002
    assert {0, 1234, 200_000, 360_000} <= set(kept)
    assert np.isinf(values[kept]).any()


def test_one_step_of_intervention_in_ten_hours_is_shaded():
    time = 0.1 * np.arange(360_000)

    def drawn(active):
        series = [Series(Key("", ORANGE, "shade"), active), Series(Key("", BLUE), time)]
        return svg("", timeline(time, Panel("", series)), 9, 2)

    assert ORANGE in drawn(time == time[123_456])
    assert ORANGE not in drawn(time < 0)


def test_ten_hours_stay_small(chain):
    def lead(time):
        return 20 + 8 * np.sin(time / 4)

    options = Options(retune=False)
    minute = run(options.setup(chain(lead))).outcome
    hours = replace(minute, steps={name: np.tile(v, 600) for name, v in minute.steps.items()})
    result = Result(options.setup(chain(lead, duration=36_000.0)), hours)
    assert len(run_page(result, result, [], None)) < 600_000


@pytest.mark.parametrize("width", [360, 1100])
def test_chromium_shows_readable_plots_that_fit(written, tmp_path, width):
    chromium = shutil.which("chromium") or pytest.skip("chromium is not installed")
    # A window cannot be as narrow as a phone, but a frame can.
    (tmp_path / "frame.html").write_text(f"""<body style="margin:0">
        <iframe src="{(written[0] / "report.html").as_uri()}" width="{width}" height="1600"
          style="border:0" onload="
            const page = this.contentDocument.documentElement;
            const shown = name => [...page.querySelectorAll(name)]
              .map(element => element.getBoundingClientRect()).filter(box => box.width);
            document.title = [page.scrollWidth, shown('svg').length,
              Math.min(...shown('svg text').map(box => Math.max(box.height, box.width)))];
        "></iframe>""")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " window-size=1100,1600" + " no-sandbox" * (os.geteuid() == 0)
    words = [f"--{flag}" for flag in flags.split()]
    words += [f"--user-data-dir={tmp_path / 'profile'}", f"--screenshot={tmp_path / 'shot.png'}"]
    command = [chromium, *words, (tmp_path / "frame.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    needed_width, plots, smallest_text = map(float, Page(shown.stdout).pieces[0].split(","))
    assert needed_width <= width
    assert plots == 5
    assert smallest_text >= 10
    pixels = np.asarray(Image.open(tmp_path / "shot.png").convert("RGB")).astype(int)
    assert (np.abs(pixels - list(bytes.fromhex(BLUE[1:]))).sum(axis=2) < 60).sum() > width
