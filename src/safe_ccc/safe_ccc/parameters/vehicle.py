"""Parameters of the vehicle, the controller and the filter, with the default profile's values."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec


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
