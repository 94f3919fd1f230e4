"""The shipped profiles and bags, and ROS parameter files."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from safe_ccc.core.settings import DECLARED, check_known
from v2v_sim.errors import InputError
from v2v_sim.files import read_text
from v2v_sim.parameters import Value

PROFILES = ("default", "paper", "truck")
NODE_SECTION = "ros__parameters"
QOS = "qos_overrides"


@cache
def share() -> Path:
    """The folder that holds config/ and bags/: in a wheel, a checkout or a colcon install."""
    package = Path(__file__).resolve().parent
    installs = (prefix / "share/safe_ccc" for prefix in package.parents)
    for folder in (package / "share", package.parent, *installs):
        if (folder / "config/paper.yaml").is_file():
            return folder
    raise FileNotFoundError(f"safe_ccc's config folder is not installed near {package}")


def shipped_bags() -> list[Path]:
    return sorted(path for path in (share() / "bags").iterdir() if path.is_dir())


def read_profile(name: str) -> dict[str, Value]:
    if name not in PROFILES:
        raise InputError(f"unknown profile {name!r}: choose from {', '.join(PROFILES)}")
    return read_parameters(share() / "config" / f"{name}.yaml")


def shipped_gains(profile: str, ahead: int) -> dict[str, Value]:
    """The profile's tuned gains for the most vehicles ahead that do not exceed this number."""
    files = (share() / f"config/gains/{profile}-{count}.yaml" for count in range(ahead, 0, -1))
    return next((read_parameters(file) for file in files if file.is_file()), {})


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
