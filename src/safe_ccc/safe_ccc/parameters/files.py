"""Reads and writes ROS parameter files."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from safe_ccc.parameters.settings import DECLARED, check_known
from safe_ccc_common.declaration import Value
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import read_text

NODE_SECTION = "ros__parameters"
QOS = "qos_overrides"


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        # PyYAML would silently keep the last of two equal keys.
        keys = [key.value for key, _ in node.value]
        for key, _ in node.value:
            if keys.count(key.value) > 1:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
        return super().construct_mapping(node, deep)


def _read_document(path: str | Path) -> dict[Any, Any]:
    try:
        document = yaml.load(read_text(Path(path)), _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "unreadable characters"
        raise InputError(f"{path}{where}: not valid YAML: {problem}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: not a parameter file; it should hold '/**: {NODE_SECTION}: …'")
    return document


def read_qos_overrides(path: str | Path) -> dict[str, Any]:
    """ROS's own qos_overrides.* entries of a parameter file, which rclpy checks."""
    return {name: v for name, v in _entries(_read_document(path)) if name.startswith(QOS)}


def read_parameters(path: str | Path) -> dict[str, Value]:
    """The checked values of a ROS parameter file. All of its nodes' sections must agree."""
    document = _read_document(path)
    values: dict[str, Value] = {}
    try:
        for name, given in _entries(document):
            if name.startswith(QOS):
                continue
            check_known(name)
            value = DECLARED[name].parse(given)
            if values.setdefault(name, value) != value:
                raise InputError(f"{name} has different values for different nodes")
    except (InputError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None
    return values


def _entries(section: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Drops the names of namespaces and nodes, and joins those under qos_overrides with dots."""
    for key, value in section.items():
        name = f"{prefix}{key}"
        if isinstance(value, dict) and name not in DECLARED:
            yield from _entries(value, f"{name}." if name.startswith(QOS) else "")
        elif name != "use_sim_time" and (name, value) != (NODE_SECTION, None):
            yield name, value


def format_parameters(values: Mapping[str, Value], comment: str = "") -> str:
    """A ROS parameter file that gives these values to every node."""
    listed = {name: list(v) if isinstance(v, tuple) else v for name, v in values.items()}
    body = yaml.dump(listed, Dumper=_Dumper, sort_keys=False, width=1000, allow_unicode=True)
    # Line breaks and control characters in a user's file name must not end the comment.
    head = ["# " + "".join(filter(str.isprintable, line)) for line in comment.splitlines()]
    lines = [*head, "/**:", f"  {NODE_SECTION}:", *(f"    {line}" for line in body.splitlines())]
    return "\n".join(lines) + "\n"


class _Dumper(yaml.SafeDumper):
    def represent_inline(self, items: list[Any]) -> yaml.Node:
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=True)

    def represent_quoted(self, text: str) -> yaml.Node:
        # ROS reads more bare words as numbers or booleans than PyYAML does, such as 1e3 and y.
        plain = text.isidentifier() and len(text) > 1 and text.lower() not in ("nan", "inf")
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if plain else '"')


_Dumper.add_representer(list, _Dumper.represent_inline)
_Dumper.add_representer(str, _Dumper.represent_quoted)
