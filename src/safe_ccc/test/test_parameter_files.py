"""Whose section of a parameter file counts, and what each node is then checked against."""

import warnings

import pytest
import yaml

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.graph.definition import driving_nodes
from safe_ccc.graph.vehicle import VehicleOptions, prepare_vehicle
from safe_ccc.parameters.files import read_parameters
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.sections import OUR_NODES
from safe_ccc.parameters.settings import Settings, settings_from
from safe_ccc.sim.graph import world_nodes
from safe_ccc_common.errors import InputError


@pytest.fixture
def write(tmp_path):
    def write(sections):
        document = {name: {"ros__parameters": values} for name, values in sections.items()}
        (tmp_path / "stack.yaml").write_text(yaml.safe_dump(document))
        return tmp_path / "stack.yaml"

    return write


def read(path, namespace=None):
    """The values, and the warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_parameters(path, namespace), "\n".join(str(w.message) for w in caught)


@pytest.mark.parametrize(
    ("section", "counts_in"),
    [
        ("/**", [None, "/", "/ego"]),
        ("**", [None, "/", "/ego"]),
        ("/*", [None, "/"]),
        ("cbf_filter", [None, "/", "/ego"]),
        ("/cbf_filter", [None, "/"]),
        ("/ego/cbf_filter", [None, "/ego"]),
        ("ego/cam_adapter", [None, "/ego"]),
        ("/**/cbf_filter", [None, "/", "/ego"]),
        ("/*/cbf_filter", [None, "/ego"]),
        ("/ego/**", [None, "/ego"]),
        ("/other_truck/**", [None]),
        ("/other_truck/cbf_filter", [None]),
        ("/ego/trailer/cbf_filter", [None]),
        ("/other_truck/brake_node", []),
        ("/ego/my_cbf_filter", []),
        ("/**/brake_node", []),
        ("brake_node", []),
    ],
)
@pytest.mark.parametrize("namespace", [None, "/", "/ego"])
def test_whose_section_counts(write, section, counts_in, namespace):
    path = write({section: {"max_braking": 11}, "/planner": {"horizon": 3, "map": {"z": []}}})
    values, warning = read(path, namespace)
    if namespace in counts_in:
        assert (values, warning) == ({"max_braking": 11}, "")
    else:
        assert values == {}
        assert f"skipped max_braking of {section}," in warning


def test_a_single_section_counts_whole_and_a_strangers_name_is_warned_of(write):
    values, warning = read(write({"/other_truck/brake_node": {"delay": 0}}))
    assert values == {"delay": 0}
    assert "/other_truck/brake_node is not one of our nodes, but counts" in warning
    with pytest.raises(InputError, match="unknown parameter 'horizon'"):
        read(write({"/planner": {"horizon": 3}}))


@pytest.mark.parametrize(
    "text",
    [
        "tau: 2",
        "ros__parameters: {tau: 2}",
        "barrier: {tau: 2}\ncar: {}",
        "ego: {cbf_filter: {ros__parameters: {tau: 2}}, brakes: {ros__parameters: {x: 1}}}",
        "/**: {ros__parameters: {tau: 2}}\ncbf_filter: {ros__parameters: }",
    ],
)
def test_other_shapes_of_file(tmp_path, text):
    (tmp_path / "file").write_text(text)
    assert read(tmp_path / "file", "/ego") == ({"tau": 2}, "")


def test_sections_that_count_must_agree_and_are_checked(write):
    path = write({"/a/cbf_filter": {"tau": 1}, "/b/cbf_filter": {"tau": 2}})
    assert read(path, "/b")[0] == {"tau": 2}
    with pytest.raises(InputError, match=r"tau has different .*: /a/cbf_filter and /b/cbf_filter"):
        read(path)
    with pytest.raises(InputError, match="did you mean gamma"):
        read(write({"/**": {"gama": 1}, "/planner": {}}))


def test_the_wiring_of_a_dump_cannot_take_the_driver_away(write):
    dump = {"graph_size": 0, "has_driver": False, "start_type_description_service": True, "tau": 2}
    values, warning = read(write({"/cbf_filter": dump}))
    assert values == {"tau": 2}
    assert "skipped has_driver, which" in warning


def test_the_command_line_warns_once_and_goes_on(write, cli):
    path = write({"/**": {"beta": [0.7]}, "/other_truck/brake_node": {"beta": [0.1], "gain": 2}})
    done = cli("run", "--to", 1, "--config", path, "--json")
    (line,) = [line for line in done.stderr.splitlines() if "brake_node" in line]
    assert line.startswith(f"warning: {path}: skipped beta of")
    assert '"beta": [0.7]' in done.stdout


@pytest.mark.filterwarnings("ignore:.*skipped delay")
def test_a_vehicle_takes_its_own_sections_and_each_node_its_own_qos(write):
    def qos(depth):
        return {"qos_overrides": {"/ego/odom": {"subscription": {"depth": depth}}}}

    path = write(
        {
            "/ego/cbf_filter": {"delay": 0.3, **qos(1)},
            "/ego/ccc_controller": qos(2),
            "/other/cbf_filter": {"delay": 0, **qos(3)},
        }
    )
    with prepare_vehicle(ParameterOptions(config=path), VehicleOptions(namespace="ego")) as graph:
        written = yaml.safe_load(graph.parameter_files[0].read_text())
    assert written.pop("/**")["ros__parameters"]["delay"] == 0.3
    depth = "qos_overrides./ego/odom.subscription.depth"
    assert {node: section["ros__parameters"][depth] for node, section in written.items()} == {
        "/ego/cbf_filter": 1,
        "/ego/ccc_controller": 2,
    }


def test_every_node_is_known_as_ours():
    names = {node.name for node in (*driving_nodes(Settings()), *world_nodes())}
    assert set(OUR_NODES) == names | {adapter.executable for adapter in ADAPTERS.values()}


@pytest.mark.parametrize(
    "chosen",
    [
        {"delay": 0.6, "delay_spread": 0.25},
        {"step": 0.02, "input_timeout": 0.08},
        {"max_braking": 1, "accel_error": 0.4},
        {"max_braking": 9, "accel_error": 5},
    ],
)
def test_what_passes_as_a_whole_passes_in_a_node_that_knows_only_one_group(chosen):
    whole = Settings().updated(chosen)
    for index, group in enumerate(whole):
        assert settings_from(group._asdict())[index] == group
