"""Prepares the graph that runs on a vehicle: real time, no simulator, the user's own DDS."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.control.configuration_check import configuration_warnings
from safe_ccc.graph.definition import Graph, NodeSpec, driving_nodes, write_parameter_file
from safe_ccc.parameters.files import read_qos_overrides
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.settings import check_fit_for_vehicle
from safe_ccc.parameters.wiring import Management
from safe_ccc_common.errors import InputError

ROS_NAME = r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*"


@dataclass(frozen=True, kw_only=True)
class VehicleOptions:
    """How the vehicle's graph joins the rest of a user's system."""

    namespace: str = ""
    adapters: Sequence[str] = ()
    remap: Sequence[str] = ()  # each OLD:=NEW
    filter_only: bool = False
    use_sim_time: bool = False
    lifecycle: bool = False


@contextmanager
def prepare_vehicle(options: ParameterOptions, vehicle: VehicleOptions) -> Iterator[Graph]:
    """Checks the options, and yields the graph, whose parameter file lasts for the block."""
    namespace = "/" + vehicle.namespace.strip("/")
    if namespace != "/" and not re.fullmatch(ROS_NAME, namespace, re.ASCII):
        raise InputError(f"{vehicle.namespace!r} is not a ROS namespace")
    options = replace(options, namespace=namespace)
    settings = options.settings()
    check_fit_for_vehicle(settings)
    nodes = driving_nodes(settings, not vehicle.filter_only) + _adapter_nodes(vehicle.adapters)
    if not any(ADAPTERS[name].provides == "command" for name in vehicle.adapters):
        # Only an output adapter could brake for a dead filter.
        nodes = [node._replace(essential=node.name == "cbf_filter") for node in nodes]
    else:
        guarding = options.chosen().get("guard_upstream", vehicle.filter_only)
        settings = settings.updated({"guard_upstream": guarding})
        if settings.output.upstream_ceiling and not settings.output.guard_upstream:
            settings = settings.updated({"require_ceiling": True})
    remappings = [_remapping(rule) for rule in vehicle.remap]
    qos = {
        f"{namespace.rstrip('/')}/{node.name}": {
            name: value
            for file in options.files
            for name, value in read_qos_overrides(file, namespace, [node.name]).items()
        }
        for node in nodes
    }
    with TemporaryDirectory(prefix="safe_ccc_") as folder:
        values = settings.values() | {"use_sim_time": vehicle.use_sim_time}
        values |= Management(vehicle.lifecycle)._asdict()
        parameters = write_parameter_file(Path(folder), values, qos)
        notes = [*options.notes(), *configuration_warnings(settings)]
        yield Graph(nodes, [parameters], {}, namespace, remappings, notes)


def _adapter_nodes(names: Sequence[str]) -> list[NodeSpec]:
    for name in names:
        if name not in ADAPTERS:
            raise InputError(f"unknown adapter {name!r}: choose from {', '.join(ADAPTERS)}")
    adapters = {name: ADAPTERS[name] for name in names}
    for role in ("radar", "command"):
        rivals = [name for name, adapter in adapters.items() if adapter.provides == role]
        if len(rivals) > 1:
            raise InputError(f"the adapters {' and '.join(rivals)} both provide the {role}")
    for name, adapter in adapters.items():
        if not any(map(find_spec, adapter.packages)):
            packages = " or ".join(adapter.packages)
            raise InputError(
                f"the adapter {name} needs the package {packages}: install and source it"
            )
    return [NodeSpec("safe_ccc", adapter.executable) for adapter in adapters.values()]


def _remapping(rule: str) -> tuple[str, str]:
    if not re.fullmatch(f"{ROS_NAME}:={ROS_NAME}", rule, re.ASCII):
        raise InputError(f"a topic is remapped as OLD:=NEW, not as {rule!r}")
    old, new = rule.split(":=")
    return old, new
