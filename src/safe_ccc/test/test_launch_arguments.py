"""What the launch files make of their arguments and of an including file. This needs no launch."""

import pytest

from safe_ccc.graph.arguments import PARAMETER_ARGUMENTS, Scope, parameter_options, vehicle_options
from safe_ccc.graph.vehicle import VehicleOptions, prepare_vehicle
from safe_ccc.parameters.files import read_parameters
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.profiles import share
from safe_ccc_common.errors import InputError, InputWarning

DEFAULTS = {name: argument.default for name, argument in PARAMETER_ARGUMENTS.items()}
DEFAULTS |= dict.fromkeys(["namespace", "adapters", "remap", "use_sim_time"], "")
DEFAULTS["filter_only"] = "false"


@pytest.mark.parametrize(
    ("pushed", "given", "namespace"),
    [
        ("/", "", "/"),
        ("/", "ego", "/ego"),
        ("/ego", "", "/ego"),
        ("/fleet", "ego/", "/fleet/ego"),
        ("/fleet", "/ego", "/ego"),
        ("/fleet", "/", "/"),
    ],
)
def test_a_pushed_namespace(pushed, given, namespace):
    assert vehicle_options(DEFAULTS | {"namespace": given}, Scope(pushed)).namespace == namespace


def test_use_sim_time_is_inherited_unless_it_is_given(tmp_path):
    file = tmp_path / "stack.yaml"
    file.write_text(
        "/**: {ros__parameters: {use_sim_time: true, wheel_base: 2.8}}\n"
        "/planner: {ros__parameters: {use_sim_time: false}}"
    )
    for inherited, given, expected in [
        ([], "", False),
        ([], "True", True),
        ([("use_sim_time", True), ("wheel_base", 2.8)], "", True),
        ([("use_sim_time", True)], "False", False),
        ([str(file)], "", True),
        ([str(file), ("use_sim_time", False)], "", False),
    ]:
        options = vehicle_options(DEFAULTS | {"use_sim_time": given}, Scope("/ego", inherited))
        assert options.use_sim_time is expected


def test_an_inherited_parameter_with_a_name_of_ours_is_warned_of():
    with pytest.warns(InputWarning, match="launch file's delay does not reach"):
        vehicle_options(DEFAULTS, Scope("/", [("delay", 0.0)]))


def test_booleans_and_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "car.yaml").write_text("delay: 0.3")
    (tmp_path / "gap.yaml").write_text("tau: 1.5")
    given = DEFAULTS | {"params_file": "~/car.yaml,~/gap.yaml", "retune": "False"}
    assert parameter_options(given).chosen() == {"delay": 0.3, "tau": 1.5, "retune": False}
    with pytest.raises(InputError, match="retune must be true or false, not 'maybe'"):
        parameter_options(DEFAULTS | {"retune": "maybe"})


@pytest.mark.parametrize(
    ("config", "filter_only", "expected"),
    [
        ([], False, (False, False)),
        ([], True, (True, False)),
        (["autoware.yaml"], False, (False, True)),
        (["autoware.yaml"], True, (True, False)),
    ],
)
def test_upstream_is_ignored_guarded_or_a_ceiling(monkeypatch, config, filter_only, expected):
    monkeypatch.setattr("safe_ccc.graph.vehicle.find_spec", bool)  # as if Autoware were installed
    options = ParameterOptions(config=[share() / "config" / name for name in config])
    vehicle = VehicleOptions(adapters=["autoware_control"], filter_only=filter_only)
    with prepare_vehicle(options, vehicle) as graph:
        values = read_parameters(graph.parameter_files[0])
    assert (values["guard_upstream"], values["require_ceiling"]) == expected
