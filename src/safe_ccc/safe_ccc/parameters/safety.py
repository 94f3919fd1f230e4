"""Parameters of the safety filter, with the default profile's values."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec


class Barrier(NamedTuple):
    """Barrier and the errors that it covers"""

    tau: Annotated[float, Spec("Smallest time gap, τ.", "s", 0.1, 5, live=True)] = 1.0
    gamma: Annotated[float, Spec("How fast h may decay, γ.", "1/s", 0.05, 5, live=True)] = 1.8
    lead_braking: Annotated[float, Spec("The lead's hardest braking, b₁.", "m/s²", 1, 15)] = 8.0
    margin: Annotated[float, Spec("Smallest gap at standstill.", "m", 0, 20, live=True)] = 2.0
    gap_error: Annotated[float, Spec("Bound on the radar's gap error.", "m", 0, 20)] = 0.5
    lead_speed_error: Annotated[
        float, Spec("Bound on the error of the lead's speed.", "m/s", 0, 20)
    ] = 0.3
    speed_error: Annotated[float, Spec("Bound on the error of our own speed.", "m/s", 0, 5)] = 0.0
    accel_error: Annotated[
        float, Spec("Bound on how much more the vehicle accelerates than asked.", "m/s²", 0, 5)
    ] = 0.0
    delay_spread: Annotated[
        float, Spec("Bound on how much sooner than delay a command may act.", "s", 0, 2)
    ] = 0.0


class Watchdog(NamedTuple):
    """Input checks"""

    input_timeout: Annotated[
        float, Spec("An input this old is stale, and forbids accelerating.", "s", 0.02, 2)
    ] = 0.25
    bridge_time: Annotated[
        float, Spec("How long a bad input is bridged before the vehicle stops.", "s", 0, 5)
    ] = 0.5
    clock_tolerance: Annotated[
        float, Spec("A stamp further than this in the future is invalid.", "s", 0, 1)
    ] = 0.05


class FilterParams(NamedTuple):
    """Filter and engagement"""

    filter: Annotated[
        str, Spec("Which filter clips the command.", choices=("sampled", "paper", "none"))
    ] = "sampled"
    stop_braking: Annotated[
        float, Spec("Braking of a fault stop where there is room.", "m/s²", 0.5, 12)
    ] = 1.5
    period_slack: Annotated[
        float,
        Spec(
            "In real time, how much later than a step a command may follow the last.", "s", 0.005, 1
        ),
    ] = 0.05
    require_override: Annotated[
        bool, Spec("With a driver, watch driver_override for silence like any other input.")
    ] = False
    require_ceiling: Annotated[
        bool, Spec("With a driver, watch the ceiling from the start, not from its first message.")
    ] = False
