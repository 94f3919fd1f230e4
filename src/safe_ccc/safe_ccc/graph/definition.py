"""Which processes make up a simulation or a vehicle, for `safe-ccc` and the launch files alike."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from safe_ccc.parameters.files import format_parameters
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.declaration import Value
from safe_ccc_common.files import atomic_write


class NodeSpec(NamedTuple):
    """One process of a graph."""

    package: str
    executable: str
    essential: bool = False  # when it dies, no other node can do anything about it
    folder: str = "nodes"  # of its module, within the package

    @property
    def name(self) -> str:
        """The node's name in the ROS graph."""
        return "ccc_controller" if self.executable == "faulty_controller" else self.executable


class Graph(NamedTuple):
    """The nodes to start, and what all of them are started with."""

    nodes: Sequence[NodeSpec]
    parameter_files: Sequence[Path]  # for every node; the first is in a folder of this run's own
    environment: Mapping[str, str]
    namespace: str = "/"
    remappings: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()  # to show the user at the start


def driving_nodes(settings: Settings, with_controller: bool = True) -> list[NodeSpec]:
    """The nodes that a simulation and a vehicle have in common."""
    names = ["cbf_filter"]
    if with_controller:
        names += ["ccc_controller"]
        names += ["traffic_monitor", "param_optimizer"] if settings.retuning.retune else []
    return [NodeSpec("safe_ccc", name) for name in names]


def write_parameter_file(
    folder: Path,
    values: Mapping[str, Value],
    for_nodes: Mapping[str, Mapping[str, Value]] | None = None,
) -> Path:
    """Writes a ROS parameter file in the folder, with more values for single nodes by full name."""
    own = (format_parameters(more, node=node) for node, more in (for_nodes or {}).items() if more)
    path = folder / "parameters.yaml"
    atomic_write(path, format_parameters(values) + "".join(own))
    return path
