"""Writes reference.md from the declarations in the code.

./ccc exec python docs/make_reference.py
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.nodes.topics import INPUTS, SERVICES, TOPICS, Topic
from safe_ccc.parameters.profiles import read_profile
from safe_ccc.parameters.settings import GROUPS
from safe_ccc.parameters.wiring import WIRING
from safe_ccc_common.declaration import Value, declarations
from safe_ccc_common.files import atomic_write

PAGE = Path(__file__).with_name("reference.md")


class Node(NamedTuple):
    """What a node's module and the table of topics do not say. A test checks the inputs."""

    module: str
    inputs: str
    limits: str

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2]


NODES = [
    Node(
        "safe_ccc.nodes.ccc_controller",
        "odom radar v2v speed_limits accel_ceiling barrier filter_status retune",
        "Its command is not safe by itself, and must pass through `cbf_filter`. Without V2V it "
        "uses the radar alone. It reads `retune` only in lockstep, and `speed_limits` and "
        "`accel_ceiling` only in real time. `filter_status` tells it what the vehicle was sent.",
    ),
    Node(
        "safe_ccc.nodes.cbf_filter",
        "odom radar accel_desired accel_ceiling driver_override accelerator_pressed",
        "It guards only against the radar's target, under [stated assumptions]"
        "(safety.md#the-promise). The vehicle must brake by itself if `accel_safe` stops.",
    ),
    Node(
        "safe_ccc.nodes.traffic_monitor",
        "chain gains optimizer_busy",
        "It needs `retune_history` seconds of traffic before the first search, and loses its "
        "history when it restarts.",
    ),
    Node(
        "safe_ccc.nodes.param_optimizer",
        "",
        "It makes one search at a time, at a low priority in real time. Gains that save energy "
        "on the history need not do so on the traffic that follows.",
    ),
    Node(
        "v2v_sim.nodes.traffic_player",
        "steps_done",
        "The recorded vehicles do not react to the ego. It reads `steps_done` only in lockstep, "
        "and publishes `/clock` only in real time.",
    ),
    Node(
        "v2v_sim.nodes.sensor_sim",
        "traffic odom",
        "The road is straight. The sensors are ideal unless parameters add noise, loss or latency.",
    ),
    Node(
        "safe_ccc.sim.nodes.plant_sim",
        "accel_safe",
        "It models motion along the road only, with no gears, tyres or steering.",
    ),
    Node(
        "safe_ccc.sim.nodes.sim_recorder",
        "ground_truth controller_status filter_status alert plant_step retune gains optimizer_busy",
        "It needs the simulator's true values, so it cannot score a real drive.",
    ),
]
INTRODUCTION = """\
# Reference

`./ccc exec python docs/make_reference.py` writes this page from the code, and a test keeps the two
in step. Names are relative to the nodes' namespace. The fields of our own messages are explained in
[`src/safe_ccc_msgs`](../src/safe_ccc_msgs).
"""
PARAMETERS = """\
## Parameters

All parameters share one flat list of names, so one file with a `/**` section serves every node.
*Live* ones can be set on a running node, which checks them and keeps its old values if one is bad.
The others are read-only. Where the `paper` or `truck` profile differs, its value follows the
default. The gains shown are the paper's law; `safe-ccc` and the launch files replace them with the
[shipped ones](control.md).
"""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines
    )


def code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def shown(value: Value) -> str:
    if isinstance(value, tuple):
        return "[" + ", ".join(f"{item:g}" for item in value) + "]"
    return f"{value:g}" if isinstance(value, float) else str(value).lower() or '""'


def interfaces(title: str, named: Mapping[str, Topic]) -> str:
    rows = (
        [f"`{n}`", f"`{t.type}`", code(t.providers) or "you", t.meaning] for n, t in named.items()
    )
    return table([title, "Type", "From", "Meaning"], rows)


def groups_of(node: Node) -> Sequence[type]:
    groups: Sequence[type] = import_module(node.module).GROUPS
    return groups


def link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(' ', '-')})"


def node_section(node: Node) -> str:
    def provided(named: Mapping[str, Topic]) -> str:
        return code(name for name, topic in named.items() if node.name in topic.providers)

    groups = groups_of(node)
    titles = ", ".join(link(str(group.__doc__)) for group in groups)
    facts = {
        "Executable": f"`ros2 run {node.module.partition('.')[0]} {node.name}`",
        "Inputs": code(node.inputs.split()),
        "Outputs": provided(TOPICS),
        "Services": provided(SERVICES),
        "Parameters": "all but those under [Wiring](#wiring)" if groups == GROUPS else titles,
        "Limits": node.limits,
    }
    listed = "".join(f"- **{title}:** {text}\n" for title, text in facts.items() if text)
    return f"### {node.name}\n\n{str(import_module(node.module).__doc__).strip()}\n\n{listed}"


def group_section(group: type) -> str:
    profiles = {name: read_profile(name) for name in ("paper", "truck")}
    readers = [node.name for node in NODES if group in groups_of(node)]
    rows = []
    for name, declared in declarations(group).items():
        others = [f"{p}: {shown(values[name])}" for p, values in profiles.items() if name in values]
        default = "; ".join([shown(declared.default), *others])
        live = "live" if declared.spec.live else ""
        rows.append([f"`{name}`", default, declared.allowed, live, declared.spec.description])
    read_by = f"Read by {code(readers)}.\n\n" if readers else ""
    header = ["Name", "Default", "Allowed", "", "Meaning"]
    return f"### {group.__doc__}\n\n{read_by}{table(header, rows)}"


def sections() -> Iterator[str]:
    yield INTRODUCTION
    yield "## Nodes\n\n[How it works](how-it-works.md) shows how they fit together.\n"
    yield from map(node_section, NODES)
    yield "## Topics\n\n" + interfaces("Topic", TOPICS | INPUTS)
    yield "## Services\n\n" + interfaces("Service", SERVICES)
    adapters = (
        [f"`{name}`", f"`{a.executable}`", code(a.subscribes), code(a.publishes)]
        for name, a in ADAPTERS.items()
    )
    yield "## Adapters\n\n" + table(["Adapter", "Node", "Subscribes to", "Publishes"], adapters)
    yield PARAMETERS
    yield from (group_section(group) for group in GROUPS)
    yield "## Wiring\n\n`safe-ccc` and the launch files set these for you.\n"
    yield from (group_section(group) for group in WIRING)


def page() -> str:
    return "\n".join(sections())


if __name__ == "__main__":
    atomic_write(PAGE, page())
