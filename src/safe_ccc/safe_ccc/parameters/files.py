"""Reads and writes ROS parameter files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from warnings import warn

import yaml

from safe_ccc.parameters.sections import NODE_SECTION, OUR_NODES, QOS, Entries, is_for, sections
from safe_ccc.parameters.settings import DECLARED, check_known
from safe_ccc.parameters.wiring import ROS_OWN, WIRED
from safe_ccc_common.declaration import Value
from safe_ccc_common.errors import InputError, InputWarning
from safe_ccc_common.files import read_text


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        # PyYAML would silently keep the last of two equal keys.
        keys = [key.value for key, _ in node.value]
        for key, _ in node.value:
            if keys.count(key.value) > 1:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
        return super().construct_mapping(node, deep)


def _read_sections(path: str | Path) -> dict[str, Entries]:
    try:
        document = yaml.load(read_text(Path(path)), _Loader)
        if isinstance(document, dict):
            return sections(document)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "unreadable characters"
        raise InputError(f"{path}{where}: not valid YAML: {problem}") from None
    raise InputError(f"{path}: not a parameter file; it should hold '/**: {NODE_SECTION}: …'")


def read_parameters(path: str | Path, namespace: str | None = None) -> dict[str, Value]:
    """The checked values of those sections of a ROS parameter file that count, which must agree.

    A section counts if it is the only one, or is for one of our nodes in `namespace`, or with None
    in any namespace. An InputWarning tells of anything that is skipped or taken from a stranger.
    """
    found, values, source = _read_sections(path), dict[str, Value](), dict[str, str]()
    ours = "one of our nodes" + (f" in the namespace {namespace}" if namespace else "")
    for section, entries in found.items():
        if not is_for(section, namespace):
            if len(found) > 1:
                if names := ", ".join(name for name, _ in entries if name in DECLARED):
                    _warn(f"{path}: skipped {names} of {section}, which is not {ours}")
                continue
            _warn(f"{path}: {section} is not {ours}, but counts since it is the only section")
        try:
            for name, value in _checked(entries, path):
                if values.setdefault(name, value) != value:
                    where = f"{source[name] or 'no section'} and {section or 'no section'}"
                    raise InputError(f"{name} has different values for different nodes: {where}")
                source[name] = section
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return values


def _checked(entries: Entries, path: str | Path) -> list[tuple[str, Value]]:
    """Leaves out the parameters of rclpy and of the wiring, which `ros2 param dump` includes."""
    if wired := [name for name, v in entries if name in WIRED and v != WIRED[name].default]:
        _warn(f"{path}: skipped {', '.join(wired)}, which safe-ccc and the launch files set")
    own = [(name, v) for name, v in entries if name not in WIRED and not name.startswith(ROS_OWN)]
    for name, _ in own:
        check_known(name)
    return [(name, DECLARED[name].parse(value)) for name, value in own]


def _warn(message: str) -> None:
    warn(message, InputWarning, stacklevel=1)


def read_qos_overrides(
    path: str | Path, namespace: str | None = None, nodes: Sequence[str] = OUR_NODES
) -> dict[str, Any]:
    """ROS's own qos_overrides.* entries for these of our nodes, which rclpy checks."""
    found = _read_sections(path)
    return {
        name: value
        for section, entries in found.items()
        if is_for(section, namespace, nodes)
        or (len(found) == 1 and (is_for(section, None, nodes) or not is_for(section, None)))
        for name, value in entries
        if name.startswith(QOS)
    }


def read_for_any_node(path: str | Path, namespace: str) -> dict[str, object]:
    """The unchecked entries that ROS itself would give to any of our nodes in the namespace."""
    found = _read_sections(path).items()
    return {k: v for section, entries in found if is_for(section, namespace) for k, v in entries}


def format_parameters(values: Mapping[str, Value], comment: str = "", node: str = "/**") -> str:
    """A ROS parameter file that gives these values to every node, or to the one named."""
    listed = {name: list(v) if isinstance(v, tuple) else v for name, v in values.items()}
    body = yaml.dump(listed, Dumper=_Dumper, sort_keys=False, width=1000, allow_unicode=True)
    # Line breaks and control characters in a user's file name must not end the comment.
    head = ["# " + "".join(filter(str.isprintable, line)) for line in comment.splitlines()]
    lines = [
        *head,
        f"{node}:",
        f"  {NODE_SECTION}:",
        *(f"    {line}" for line in body.splitlines()),
    ]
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
