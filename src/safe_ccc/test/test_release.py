"""What release 0.1.0 offered still works: its names, signatures, files and example."""

import inspect
import json
import subprocess
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
import yaml

import safe_ccc
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.aliases import ALIASES

RELEASE = Path(__file__).with_name("data") / "release_0_1_0"
NAMES = yaml.safe_load((RELEASE / "names.yaml").read_text(encoding="utf-8"))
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


def test_its_bag_and_tuned_gains_give_its_figures():
    released = json.loads((RELEASE / "paper_run.json").read_text())
    run = safe_ccc.run(RELEASE / "bag", profile="paper", config=RELEASE / "gains.yaml")
    for name, figure in released.items():
        assert run.summary[name] == pytest.approx(figure, abs=1e-9), name


@pytest.mark.parametrize("name", ["gains.yaml", "realistic.yaml"])
def test_its_parameter_files_set_what_they_name(name):
    run = safe_ccc.run(RELEASE / "bag", config=RELEASE / name, retune=False)
    in_use = json.loads(json.dumps(run.result.setup.settings.values()))
    written = yaml.safe_load((RELEASE / name).read_text())["/**"]["ros__parameters"]
    assert {key: in_use[key] for key in written} == written


@pytest.mark.real_time
def test_its_example_keeps_a_reckless_controller_safe(repository):
    pytest.importorskip("rclpy")
    example = RELEASE / "own_controller.py"
    if example.read_bytes() == (repository / "examples" / example.name).read_bytes():
        pytest.skip("examples/ holds the same file, and test_real_time.py runs it")
    done = python(example)
    assert done.returncode == 0, done.stderr
