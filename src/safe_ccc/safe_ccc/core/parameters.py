"""Parameters of the vehicle, the controller and the filter, with the default profile's values."""

from typing import Annotated, NamedTuple

from v2v_sim.parameters import Spec


class Vehicle(NamedTuple):
    """Vehicle"""

    delay: Annotated[float, Spec("Time from a command to its first effect.", "s", 0, 2)] = 0.2
    actuator_lag: Annotated[float, Spec("First-order lag after the delay.", "s", 0, 2)] = 0.0
    brake_buildup: Annotated[
        float, Spec("How fast the acceleration can fall; 0 for at once.", "m/s³", 0, 1000)
    ] = 0.0
    max_braking: Annotated[float, Spec("The ego's braking ability, b.", "m/s²", 1, 12)] = 6.0
    max_accel: Annotated[float, Spec("Largest traction at any speed.", "m/s²", 0.1, 12)] = 2.0
    launch_accel: Annotated[float, Spec("Traction limit at standstill.", "m/s²", 0.1, 12)] = 2.0
    launch_slope: Annotated[float, Spec("Its rise with speed.", "1/s", 0, 10)] = 0.285
    fade_accel: Annotated[
        float, Spec("Traction limit at high speed, extended to standstill.", "m/s²", 0.1, 100)
    ] = 4.83
    fade_slope: Annotated[float, Spec("Its fall with speed.", "1/s", 0, 10)] = 0.121
    specific_power: Annotated[
        float, Spec("Power per effective mass; 0 for no such limit.", "W/kg", 0, 1000)
    ] = 0.0
    rolling_resistance: Annotated[float, Spec("Constant part of f(v).", "m/s²", 0, 1)] = 0.0147
    air_resistance: Annotated[float, Spec("Factor of v² in f(v).", "1/m", 0, 0.01)] = 2.75e-4


class PlantParams(NamedTuple):
    """Simulated vehicle"""

    grade: Annotated[
        float, Spec("Rise over run of the road; negative downhill.", "", -0.3, 0.3)
    ] = 0.0
    resistance_scale: Annotated[
        float, Spec("True resistance over the f(v) that the controller assumes.", "", 0, 10)
    ] = 1.0
    command_timeout: Annotated[
        float, Spec("The vehicle brakes fully after this long without a command.", "s", 0.25, 5)
    ] = 0.5
    regeneration: Annotated[
        float, Spec("Share of the braking energy that is credited to the energy figure.", "", 0, 1)
    ] = 0.0


class Policy(NamedTuple):
    """Driving style"""

    v_max: Annotated[float, Spec("Set speed.", "m/s", 0, 70, live=True)] = 35.0
    time_gap: Annotated[
        float, Spec("Time gap to hold, in place of 1/kappa; 0 for that.", "s", 0, 10, live=True)
    ] = 0.0
    d_st: Annotated[float, Spec("Gap at standstill.", "m", 0, 50, live=True)] = 5.0
    acc_beta: Annotated[
        float, Spec("Speed gain of the ACC that drives without V2V.", "1/s", 0.1, 5, live=True)
    ] = 0.6
    blend_time: Annotated[
        float,
        Spec("Time over which a change of gains or vehicles fades in.", "s", 0.1, 30, live=True),
    ] = 3.0


class Comfort(NamedTuple):
    """Comfort"""

    comfort_accel: Annotated[
        float, Spec("The most that the controller asks for.", "m/s²", 0.1, 1000)
    ] = 2.0
    comfort_braking: Annotated[
        float, Spec("The controller's own braking limit.", "m/s²", 0.1, 1000)
    ] = 3.5
    comfort_jerk: Annotated[
        float, Spec("Rate at which a takeover or a fault stop sets in.", "m/s³", 0.1, 100)
    ] = 2.5


class FusionParams(NamedTuple):
    """Fusion"""

    v2v_timeout: Annotated[
        float,
        Spec(
            "A sender is dropped after this silence. A parked CAM sender needs 1 s.", "s", 0.2, 10
        ),
    ] = 2.0
    lane_half_width: Annotated[
        float, Spec("A sender this far to the side is in another lane.", "m", 0.5, 10)
    ] = 1.75
    chain_spacing: Annotated[
        float,
        Spec("A vehicle this far beyond the one before it is not followed.", "m", 10, 100_000),
    ] = 150.0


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
