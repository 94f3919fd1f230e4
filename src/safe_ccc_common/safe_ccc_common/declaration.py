"""Declares a parameter once, for nodes, files, the command line and the reference page.

A group of parameters is a NamedTuple whose fields are annotated with a Spec. Being a plain tuple,
it is cheap to read in a control loop, and numba takes it as it is.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from safe_ccc_common.errors import InputError

Value = float | int | bool | str | tuple[float, ...]
Group = TypeVar("Group")

LONGEST_LIST = 16


class Spec(NamedTuple):
    """A parameter's meaning, unit and range."""

    description: str
    unit: str = ""
    low: float = -float("inf")
    high: float = float("inf")
    choices: tuple[str, ...] = ()
    live: bool = False  # may change on a running node


class Declaration(NamedTuple):
    """All that is known about one parameter."""

    name: str
    kind: type
    default: Value
    spec: Spec

    @property
    def allowed(self) -> str:
        """The values that it may take, in words."""
        if self.kind is bool:
            return "true or false"
        if self.kind is str:
            return "one of " + ", ".join(self.spec.choices) if self.spec.choices else "text"
        span = f"from {self.spec.low:g} to {self.spec.high:g} {self.spec.unit}".rstrip()
        noun = {int: "a whole number", float: "a number", tuple: f"1 to {LONGEST_LIST} numbers"}
        return f"{noun[self.kind]} {span}"

    def parse(self, value: object) -> Value:
        """The value in its declared type, from a typed value or from text."""
        try:
            return self._convert(value)
        except (TypeError, ValueError, KeyError, OverflowError):
            raise InputError(f"{self.name} must be {self.allowed}, not {value!r}") from None

    def _convert(self, value: Any) -> Value:
        if self.kind is bool:
            return {"true": True, "false": False}[str(value).lower()]
        if self.kind is str:
            if not isinstance(value, str) or (self.spec.choices and value not in self.spec.choices):
                raise ValueError
            return value
        if self.kind is tuple:
            if isinstance(value, str):
                value = value.strip("[] ").split(",")
            items = [value] if isinstance(value, int | float) else list(value)
            if not 1 <= len(items) <= LONGEST_LIST:
                raise ValueError
            return tuple(self._number(item) for item in items)
        number = self._number(value)
        if self.kind is int and not number.is_integer():
            raise ValueError
        return int(number) if self.kind is int else number

    def _number(self, value: Any) -> float:
        number = float(value)
        # Phrased so that NaN fails too.
        if isinstance(value, bool) or not self.spec.low <= number <= self.spec.high:
            raise ValueError
        return number


@cache
def declarations(group: Any) -> dict[str, Declaration]:
    """A group's parameters by name, in their order."""
    found = {}
    for name, hint in get_type_hints(group, include_extras=True).items():
        kind, spec = get_args(hint)
        found[name] = Declaration(name, get_origin(kind) or kind, group._field_defaults[name], spec)
    return found


def live_names(*groups: Any) -> list[str]:
    """The parameters of these groups that may change on a running node."""
    return [name for group in groups for name, d in declarations(group).items() if d.spec.live]


def changed(group: Group, values: Mapping[str, object]) -> Group:
    """A copy of the group with those of the values that belong to it, checked."""
    declared = declarations(type(group))  # type: ignore[arg-type]
    parsed = {name: d.parse(values[name]) for name, d in declared.items() if name in values}
    return group._replace(**parsed) if parsed else group  # type: ignore[attr-defined]
