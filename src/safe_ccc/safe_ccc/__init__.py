"""Safe connected cruise control. docs/python.md describes what this exports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from safe_ccc_common import aliases

aliases.install()

__version__ = "0.3.0"  # and in each package.xml, where ROS needs it
__all__ = [
    "Command",
    "Cruise",
    "InputError",
    "Lead",
    "Sender",
    "SpeedLimit",
    "load",
    "run",
    "run_scenarios",
    "run_study",
    "shipped_bags",
    "tune",
]
# These need no simulator.
_ON_THE_VEHICLE = ("Command", "Cruise", "InputError", "Lead", "Sender", "SpeedLimit")

if TYPE_CHECKING:
    from safe_ccc.api import InputError, load, run, run_scenarios, run_study, shipped_bags, tune
    from safe_ccc.cruise import Command, Cruise, Lead, Sender, SpeedLimit


def __getattr__(name: str) -> Any:
    """Imports on use, so that nodes and the command line do not pay for it at start."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(f"safe_ccc.{'cruise' if name in _ON_THE_VEHICLE else 'api'}"), name
    )


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
