"""The wheel, built by way of the sdist, and run where neither the checkout nor ROS is in reach."""

import json
import subprocess
import sys
import sysconfig
import zipfile
from configparser import ConfigParser

import pytest

import safe_ccc

# Takes the dependencies from this environment. Without `site`, its editable installs are not seen.
LAUNCHER = """
import sys
sys.path += {paths!r}
sys.modules.update(dict.fromkeys(["rclpy", "rosbag2_py", "safe_ccc_msgs"]))
import v2v_sim, {module} as entry
assert entry.__file__.startswith({paths[0]!r}) and v2v_sim.__file__.startswith({paths[0]!r})
sys.exit(entry.{function}())
"""


@pytest.fixture(scope="module")
def unpacked(repository, tmp_path_factory):
    pytest.importorskip("hatchling")
    pytest.importorskip("build.__main__")  # `build` alone may be colcon's folder
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, repository]
    subprocess.run(build, check=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def installed(unpacked, tmp_path):
    scripts = ConfigParser()
    scripts.read(unpacked.glob("*.dist-info/entry_points.txt"))
    module, function = scripts["console_scripts"]["safe-ccc"].split(":")
    paths = [str(unpacked), sysconfig.get_path("purelib")]
    paths += [path for path in sys.path if path.endswith("-packages")]
    code = LAUNCHER.format(paths=paths, module=module, function=function)

    def call(*words, status=0):
        command = [sys.executable, "-I", "-S", "-c", code, *map(str, words)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, done.stderr
        return done

    return call


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("src/safe_ccc/safe_ccc", "safe_ccc"),
        ("src/safe_ccc_common/safe_ccc_common", "safe_ccc_common"),
        ("src/v2v_sim/v2v_sim", "v2v_sim"),
        ("config", "safe_ccc/share/config"),
        ("bags", "safe_ccc/share/bags"),
    ],
)
def test_holds_every_file_with_symlinks_resolved(repository, unpacked, source, target):
    found = (repository / source).rglob("*")
    files = [file for file in found if file.is_file() and "__pycache__" not in file.parts]
    assert files
    for file in files:
        packed = unpacked / target / file.relative_to(repository / source)
        assert packed.read_bytes() == file.read_bytes(), file


def test_runs_and_reports_as_the_checkout_does(installed, tmp_path):
    done = installed("run", "--profile=truck", "--to=30", "--json", "--report=run.html")
    expected = safe_ccc.run(profile="truck", stop=30).summary
    assert json.loads(done.stdout) | {"wall_s": 0} == expected | {"wall_s": 0}
    assert "<svg" in (tmp_path / "run.html").read_text()


def test_imports_tunes_and_judges_without_ros(installed, tmp_path):
    rows = (f"{t},{20 + t % 7},{20 + (t - 2) % 7}" for t in range(60))
    (tmp_path / "drive.csv").write_text("\n".join(["time,speed1,speed2", *rows]))
    installed("import", "drive.csv", "-o", "drive")
    assert (
        len(json.loads(installed("tune", "drive", "--method=spectral", "--json").stdout)["beta"])
        == 1
    )
    assert json.loads(installed("scenarios", "stuck_throttle", "--json").stdout)["passed"] == 1


def test_sim_says_how_to_get_ros(installed):
    (line,) = installed("sim", status=2).stderr.splitlines()
    assert "./ccc" in line
