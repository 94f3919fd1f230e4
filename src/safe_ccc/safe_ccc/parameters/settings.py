"""All parameters in one checked, immutable object."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import NamedTuple, get_type_hints

from safe_ccc.parameters.adapters import (
    AssumedSize,
    BendLimits,
    CommandOutput,
    LeadChoice,
    Mounting,
    V2XInput,
)
from safe_ccc.parameters.control import Comfort, FusionParams, Policy
from safe_ccc.parameters.gains import Gains, check_plant_stable
from safe_ccc.parameters.retuning import Retuning
from safe_ccc.parameters.safety import Barrier, FilterParams, Watchdog
from safe_ccc.parameters.vehicle import PlantParams, Vehicle
from safe_ccc_common.declaration import Value, changed, declarations
from safe_ccc_common.errors import InputError
from safe_ccc_common.parameters import FaultInjection, RadarParams, RadarReach, RadioParams, Timing


class Settings(NamedTuple):
    """Every group of parameters. docs/reference.md lists their names and units."""

    timing: Timing = Timing()
    vehicle: Vehicle = Vehicle()
    gains: Gains = Gains()
    policy: Policy = Policy()
    comfort: Comfort = Comfort()
    fusion: FusionParams = FusionParams()
    barrier: Barrier = Barrier()
    reach: RadarReach = RadarReach()
    watchdog: Watchdog = Watchdog()
    filter: FilterParams = FilterParams()
    retuning: Retuning = Retuning()
    plant: PlantParams = PlantParams()
    radar: RadarParams = RadarParams()
    radio: RadioParams = RadioParams()
    injection: FaultInjection = FaultInjection()
    mounting: Mounting = Mounting()
    assumed_size: AssumedSize = AssumedSize()
    lead_choice: LeadChoice = LeadChoice()
    v2x: V2XInput = V2XInput()
    output: CommandOutput = CommandOutput()
    bends: BendLimits = BendLimits()

    def values(self) -> dict[str, Value]:
        """Every parameter by its name."""
        return {name: value for group in self for name, value in group._asdict().items()}

    def updated(self, changes: Mapping[str, object]) -> "Settings":
        """A copy with these parameters changed. Raises InputError for any that is unusable."""
        return _checked(self, changes, DECLARED)


GROUPS = tuple(get_type_hints(Settings).values())
DECLARED = {name: d for group in GROUPS for name, d in declarations(group).items()}


def check_known(name: str) -> None:
    """Raises InputError, with the nearest name, unless the parameter is declared."""
    if name not in DECLARED:
        similar = get_close_matches(str(name), DECLARED, n=1)
        hint = f"; did you mean {similar[0]}?" if similar else ""
        raise InputError(f"unknown parameter {name!r}{hint}")


def settings_from(values: Mapping[str, object]) -> Settings:
    """Settings for a node, which knows only these values: no rule compares them with a default."""
    return _checked(Settings(), values, values)


def _checked(base: Settings, changes: Mapping[str, object], known: Collection[str]) -> Settings:
    for name in changes:
        check_known(name)
    settings = Settings._make(changed(group, changes) for group in base)
    if all(name in known for name in ("alpha", "kappa", "beta")):
        check_plant_stable(settings.gains)
    for names, rule, holds in _rules(settings):
        if not holds and all(name in known for name in names.split()):
            raise InputError(rule)
    return settings


def _rules(settings: Settings) -> list[tuple[str, str, bool]]:
    """Each rule with the parameters that it compares, and whether it holds."""
    vehicle, barrier, retuning = settings.vehicle, settings.barrier, settings.retuning
    return [
        (
            "accel_error max_braking",
            "accel_error must be at least 0.5 m/s² below max_braking",
            barrier.accel_error <= vehicle.max_braking - 0.5,
        ),
        (
            "delay_spread delay",
            "delay_spread must not exceed delay",
            barrier.delay_spread <= vehicle.delay,
        ),
        (
            "input_timeout step",
            "input_timeout must exceed step",
            settings.watchdog.input_timeout > settings.timing.step,
        ),
        (
            "time_gap",
            "time_gap must be 0 or at least 0.8 s",
            not 0 < settings.policy.time_gap < 0.8,
        ),
        (
            "retune_history retune_window",
            "retune_history must not exceed retune_window",
            retuning.retune_history <= retuning.retune_window,
        ),
    ]


def check_fit_for_vehicle(settings: Settings) -> None:
    """Raises InputError for settings that only a simulation may have."""
    if settings.timing.paper_conventions:
        raise InputError("the paper profile is for simulation only: it assumes no delay")
    if settings.filter.filter != "sampled":
        raise InputError(f"a vehicle needs the sampled filter, not {settings.filter.filter!r}")
