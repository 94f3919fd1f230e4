"""Which processes make up a simulation or a vehicle, for `safe-ccc` and the launch files alike."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from safe_ccc.core.settings import Settings
from safe_ccc.profiles import format_parameters
from v2v_sim.parameters import Value


class NodeSpec(NamedTuple):
    package: str
    executable: str
    essential: bool = False  # when it dies, no other node can do anything about it

    @property
    def name(self) -> str:
        return "ccc_controller" if self.executable == "faulty_controller" else self.executable


class Graph(NamedTuple):
    nodes: Sequence[NodeSpec]
    parameter_files: Sequence[Path]  # for every node; the first is in a folder of this run's own
    environment: Mapping[str, str]
    namespace: str = "/"
    remappings: Sequence[tuple[str, str]] = ()


def driving_nodes(settings: Settings, with_controller: bool = True) -> list[NodeSpec]:
    """The nodes that a simulation and a vehicle have in common."""
    names = ["cbf_filter"]
    if with_controller:
        names += ["ccc_controller"]
        names += ["traffic_monitor", "param_optimizer"] if settings.retuning.retune else []
    return [NodeSpec("safe_ccc", name) for name in names]


def world_nodes(with_player: bool = True) -> list[NodeSpec]:
    nodes = [("v2v_sim", "traffic_player")] if with_player else []
    nodes += [("v2v_sim", "sensor_sim"), ("safe_ccc", "plant_sim"), ("safe_ccc", "sim_recorder")]
    return [NodeSpec(*node, essential=True) for node in nodes]


def write_parameter_file(folder: Path, values: Mapping[str, Value]) -> Path:
    path = folder / "parameters.yaml"
    path.write_text(format_parameters(values), encoding="utf-8")
    return path
