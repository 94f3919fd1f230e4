"""Which sections of a ROS parameter file are meant for our nodes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from safe_ccc.parameters.settings import DECLARED

NODE_SECTION = "ros__parameters"
QOS = "qos_overrides"
OUR_NODES = (
    *("cbf_filter", "ccc_controller", "traffic_monitor", "param_optimizer"),
    *("radar_tracks_adapter", "autoware_objects_adapter", "bsm_adapter", "cam_adapter"),
    *("autoware_control_adapter", "ackermann_adapter", "path_adapter"),
    *("traffic_player", "sensor_sim", "plant_sim", "sim_recorder"),
)
Entries = list[tuple[str, object]]


def sections(document: Mapping[Any, Any]) -> dict[str, Entries]:
    """The entries of each section by its name. Those outside any section have the name ""."""
    found: dict[str, Entries] = {}

    def collect(mapping: Mapping[Any, Any], path: str) -> None:
        for key, value in mapping.items():
            if key == NODE_SECTION and isinstance(value, dict | None):
                found.setdefault(path, []).extend(_entries(value or {}))
            elif isinstance(value, dict) and key not in (*DECLARED, QOS):
                collect(value, f"{path.rstrip('/')}/{str(key).lstrip('/')}" if path else str(key))
            else:
                name = path if path.startswith("/") else ""
                found.setdefault(name, []).extend(_entries({key: value}))

    collect(document, "")
    return found


def _entries(section: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Drops the names of groups, but joins those under qos_overrides with dots."""
    for key, value in section.items():
        name = f"{prefix}{key}"
        if isinstance(value, dict) and name not in DECLARED:
            yield from _entries(value, f"{name}." if name.startswith(QOS) else "")
        else:
            yield name, value


def is_for(section: str, namespace: str | None, nodes: Sequence[str] = OUR_NODES) -> bool:
    """Whether a section is for one of these nodes in this namespace, or with None in any.

    As in ROS, `*` stands for one part of a name and `**` for any number of parts. A node's bare
    name is taken to be in our namespace.
    """
    parts = section.strip("/").split("/")
    if namespace is None or "/" not in section:
        return parts[-1] in ("", "*", "**", *nodes)
    wildcards = {"*": r"/\w+", "**": r"(/\w+)*"}
    pattern = "".join(wildcards.get(part, f"/{re.escape(part)}") for part in parts)
    return any(re.fullmatch(pattern, f"{namespace.rstrip('/')}/{node}") for node in nodes)
