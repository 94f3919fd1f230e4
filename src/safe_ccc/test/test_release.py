"""What the releases offered still works: their names, signatures, files and programs.

data/releases/ has a folder for each, named by its commit, which record.py there has filled.
"""

import inspect
import json
import re
import runpy
import subprocess
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from xml.etree import ElementTree

import pytest
import yaml

import safe_ccc
from safe_ccc.cli import build_parser
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.aliases import ALIASES

DATA = Path(__file__).with_name("data") / "releases"
FIRST, SECOND = RELEASES = DATA / "7357459", DATA / "76f0874"
NAMES = yaml.safe_load((FIRST / "names.yaml").read_text(encoding="utf-8"))
RECORDER = runpy.run_path(str(DATA / "record.py"))
FILES = [
    file
    for file in sorted(DATA.glob("*/*.yaml"))
    if file.name not in ("names.yaml", "offered.yaml")
]
GONE = {old for old, new in ALIASES.items() if not new}
OUR_PACKAGES = ("safe_ccc", "safe_ccc_common", "v2v_sim")

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def imported(name):
    """Skips where the module needs a library that is not installed."""
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name.split(".")[0] in OUR_PACKAGES:
            raise
        pytest.skip(f"needs {error.name}")


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=120)


def label(path):
    return str(path.relative_to(DATA))


@pytest.fixture(params=RELEASES, ids=label)
def release(request):
    return request.param


@pytest.fixture
def offered(release):
    return yaml.safe_load((release / "offered.yaml").read_text(encoding="utf-8"))


def test_every_package_has_the_one_version(repository):
    manifests = repository.glob("src/*/package.xml")
    versions = {ElementTree.parse(manifest).findtext("version") for manifest in manifests}
    assert versions == {safe_ccc.__version__}


def test_every_public_name_is_still_there():
    lost = []
    for name, members in NAMES["modules"].items():
        with suppress(pytest.skip.Exception):
            for member in ["__name__", *members.split()]:
                if not {name, f"{name}:{member}"} & GONE and not hasattr(imported(name), member):
                    lost.append(f"{name}:{member}")
    assert not lost, "add these to safe_ccc_common.aliases"


@pytest.mark.parametrize("path", NAMES["classes"])
def test_the_main_classes_keep_their_members_and_signatures(path):
    kind, members = resolve_name(path), NAMES["classes"][path]
    needed = {"settings": Settings(), "now": 1.0, "time": 1.0, "speed": 10.0}
    instance = kind(**{n: needed[n] for n in members["__init__"].split() if n in needed})
    for name, released in members.items():
        member = kind if name == "__init__" else getattr(instance, name)
        if released is None:
            continue
        signature = inspect.signature(member)
        now = [p.name for p in signature.parameters.values() if p.kind is not p.KEYWORD_ONLY]
        words = [{"upsets=": "injection="}.get(word, word) for word in released.split()]
        then = [word.rstrip("=") for word in words]
        assert now[: len(then)] in (then, []), name
        signature.bind(**dict.fromkeys(then))
        signature.bind(**{word: None for word in words if not word.endswith("=")})


@pytest.mark.parametrize("old", [old for old in ALIASES if ":" not in old and old not in GONE])
def test_a_moved_module_warns_its_importer(old):
    imported(old)
    del sys.modules[old]
    with pytest.warns(DeprecationWarning, match=f"{old} is deprecated") as caught:
        __import__(old)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("old", ["safe_ccc.tuning.lanes", "safe_ccc.tuning.fast_loop:drive"])
def test_an_internal_part_that_is_gone_says_so(old):
    with pytest.raises(ImportError, match=f"{old} was internal and is gone"):
        resolve_name(old if ":" in old else old + ":")


def test_an_old_name_is_the_new_object():
    from safe_ccc.core import law

    from safe_ccc.parameters.gains import Gains
    from safe_ccc_common.signals import RadarReading

    assert law.Gains is Gains
    with pytest.warns(DeprecationWarning, match="use safe_ccc_common.signals.RadarReading"):
        assert import_module("v2v_sim.world.signals").RadarReading is RadarReading
    with pytest.raises(ImportError, match="Nothing"):
        from safe_ccc.core.law import Nothing  # noqa: F401


def test_renamed_attributes_and_keywords_warn_and_work():
    injection = Settings().injection._replace(seed=7)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert Settings(upsets=injection).injection == injection
        assert Settings()._replace(upsets=injection).upsets == injection
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_new_names_neither_warn_nor_load_the_simulator():
    code = (
        "import sys, safe_ccc.graph.supervisor, safe_ccc.tuning.search, safe_ccc.safety.filter\n"
        "assert not [m for m in sys.modules if m.startswith(('v2v_sim', 'safe_ccc.sim'))]"
    )
    done = python("-W", "error::DeprecationWarning:__main__", "-c", code)
    assert done.returncode == 0, done.stderr


def test_a_moved_node_starts_under_its_old_path(outsider, spawn):
    spawn(sys.executable, "-m", "safe_ccc.nodes.plant_sim")
    outsider.wait_for(lambda: "plant_sim" in outsider.node.get_node_names())


def test_its_exports_flags_and_messages_remain(offered, repository, capsys):
    assert set(offered["exports"].split()) <= set(safe_ccc.__all__)
    assert offered["definitions"].items() <= RECORDER["definitions"](repository).items()
    for command, flags in offered["flags"].items():
        with pytest.raises(SystemExit):
            build_parser().parse_args([command, "--help"])
        assert set(flags.split()) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out)), command


def test_its_bag_gives_its_figures_and_trace(release, offered, cli, tmp_path):
    trace = tmp_path / "trace.csv"
    figures = cli.json("run", release / "bag", *RECORDER["PAPER_RUN"], "--trace", trace)
    for name, figure in offered["paper_run"].items():
        assert figures[name] == pytest.approx(figure, abs=1e-9), name
    columns = offered["trace"].split()
    assert trace.read_text().splitlines()[0].split(",")[: len(columns)] == columns


def test_its_recording_of_a_simulation_opens_whole(release):
    run = safe_ccc.run(release / "recorded", retune=False)
    assert run.summary["duration_s"] == 2


def test_tune_gives_its_keys(release, offered, cli):
    tuned = cli.json("tune", release / "bag", "--method", "spectral")
    assert set(offered["tune"].split()) <= set(tuned)


@pytest.mark.parametrize("file", FILES, ids=label)
def test_its_parameter_files_set_what_they_name(file):
    bag = safe_ccc.shipped_bags()[0]
    run = safe_ccc.run(bag, config=file, stop=5)
    in_use = json.loads(json.dumps(run.result.setup.settings.values()))
    written = yaml.safe_load(file.read_text(encoding="utf-8"))["/**"]["ros__parameters"]
    assert {key: in_use.get(key) for key in written} == written
    assert not run.summary["collision"]


@pytest.mark.parametrize(
    "program", [DATA / "notebook.py", DATA / "functions.py", SECOND / "stepping.py"], ids=label
)
def test_its_documented_programs_run(program, monkeypatch, tmp_path):
    """On short bags, which makes their searches quick."""
    monkeypatch.setitem(vars(safe_ccc), "shipped_bags", lambda: [SECOND / "bag", FIRST / "bag"])
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(program))


@pytest.mark.real_time
def test_their_example_keeps_a_reckless_controller_safe():
    pytest.importorskip("rclpy")
    done = python(DATA / "own_controller.py")
    assert done.returncode == 0, done.stderr
