"""Writes reference.md from the declarations in the code.

./ccc exec python docs/make_reference.py
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path

from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.nodes.topics import INPUTS, SERVICES, TOPICS, Topic
from safe_ccc.parameters.profiles import read_profile
from safe_ccc.parameters.settings import GROUPS
from safe_ccc.parameters.wiring import WIRING
from safe_ccc_common.declaration import Value, declarations
from safe_ccc_common.files import atomic_write

PAGE = Path(__file__).with_name("reference.md")
NODES = {
    "safe_ccc": [
        "ccc_controller",
        "cbf_filter",
        "traffic_monitor",
        "param_optimizer",
    ],
    "safe_ccc.sim": ["plant_sim", "sim_recorder"],
    "v2v_sim": ["traffic_player", "sensor_sim"],
}
MODULES = {
    name: import_module(f"{package}.nodes.{name}") for package in NODES for name in NODES[package]
}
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
[shipped ones](control.md). `param_optimizer` reads every group but those of the last section.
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


def group_section(group: type) -> str:
    profiles = {name: read_profile(name) for name in ("paper", "truck")}
    readers = [n for n, m in MODULES.items() if group in m.GROUPS and n != "param_optimizer"]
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
    nodes = [
        [f"`{n}`", f"`{p.removesuffix('.sim')}`", MODULES[n].__doc__ or ""]
        for p in NODES
        for n in NODES[p]
    ]
    yield "## Nodes\n\n" + table(["Node", "Package", "Job"], nodes)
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
