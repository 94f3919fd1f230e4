"""Reads the arguments of a launch file, and what it inherits from one that includes it."""

from collections.abc import Callable, Mapping, Sequence
from os.path import expanduser
from typing import Any, NamedTuple
from warnings import warn

from safe_ccc.graph.vehicle import VehicleOptions
from safe_ccc.parameters.files import read_for_any_node
from safe_ccc.parameters.options import ParameterOptions, parse_assignments
from safe_ccc.parameters.profiles import PROFILES
from safe_ccc.parameters.settings import DECLARED
from safe_ccc_common.errors import InputError, InputWarning

Arguments = Mapping[str, str]
BOOLEAN = ("true", "false")


class Argument(NamedTuple):
    """The declaration of a launch argument."""

    default: str
    description: str
    choices: tuple[str, ...] | None = None


class Scope(NamedTuple):
    """What an including launch file has set for every node."""

    namespace: str = "/"  # from push_ros_namespace
    # From set_parameter as a name and a value, and from set_parameters_from_file as a path.
    parameters: Sequence[tuple[str, object] | str] = ()

    def resolve(self, namespace: str) -> str:
        """A relative namespace lies within the pushed one, as for any other node."""
        base = "" if namespace.startswith("/") else self.namespace.rstrip("/")
        return "/" + f"{base}/{namespace.strip('/')}".strip("/")

    def sim_time(self, namespace: str) -> bool:
        """Its use_sim_time. Nothing else is inherited: a stranger's `delay` is not the filter's."""
        values: dict[str, object] = {}
        for entry in self.parameters:
            values.update(
                read_for_any_node(entry, namespace) if isinstance(entry, str) else [entry]
            )
        if ours := [name for name in values if name in DECLARED]:
            warn(
                f"the including launch file's {', '.join(ours)} does not reach safe_ccc's nodes; "
                "to set it there, use the argument params_file or set",
                InputWarning,
                stacklevel=2,
            )
        return boolean({"use_sim_time": str(values.get("use_sim_time", False))}, "use_sim_time")


PARAMETER_ARGUMENTS = {
    "profile": Argument("default", "The vehicle and its parameters.", PROFILES),
    "params_file": Argument("", "ROS parameter files that override the profile, comma-separated."),
    "set": Argument("", "Parameters that override those, as 'KEY=VALUE KEY=VALUE'."),
    "ahead": Argument("", "How many vehicles ahead to use; 1 is ACC. Default: 3."),
    "retune": Argument("true", "Retune the gains when the traffic changes."),
}


def boolean(given: Arguments, name: str) -> bool:
    """Takes the spellings that launch's own conditions take."""
    word = given[name].strip().lower()
    if word not in (*BOOLEAN, "1", "0"):
        raise InputError(f"{name} must be true or false, not {given[name]!r}")
    return word in ("true", "1")


def number(given: Arguments, name: str, kind: Callable[[str], Any] = int) -> Any:
    """None if the argument is empty."""
    try:
        return kind(given[name]) if given[name] else None
    except ValueError:
        raise InputError(f"{name} must be a number, not {given[name]!r}") from None


def parameter_options(given: Arguments, **more: Any) -> ParameterOptions:
    """The options that PARAMETER_ARGUMENTS choose, with `more` added."""
    return ParameterOptions(
        profile=given["profile"],
        # No shell expands a ~ that follows `:=`.
        config=[expanduser(name.strip()) for name in given["params_file"].split(",") if name],
        set=parse_assignments(given["set"].split()),
        ahead=number(given, "ahead"),
        retune=boolean(given, "retune"),
        **more,
    )


def vehicle_options(given: Arguments, scope: Scope) -> VehicleOptions:
    """The options that the arguments of vehicle.launch.py choose."""
    namespace = scope.resolve(given["namespace"])
    inherited = scope.sim_time(namespace)
    return VehicleOptions(
        namespace=namespace,
        adapters=given["adapters"].replace(",", " ").split(),
        remap=given["remap"].replace(",", " ").split(),
        filter_only=boolean(given, "filter_only"),
        use_sim_time=boolean(given, "use_sim_time") if given["use_sim_time"] else inherited,
        lifecycle="lifecycle" in given and boolean(given, "lifecycle"),
    )
