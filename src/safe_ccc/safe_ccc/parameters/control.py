"""Parameters of the controller, with the default profile's values."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec


class Policy(NamedTuple):
    """Driving style"""

    v_max: Annotated[float, Spec("Set speed.", "m/s", 0, 70, live=True)] = 35.0
    time_gap: Annotated[
        float, Spec("Time gap to hold, in place of 1/kappa; 0 for that.", "s", 0, 10, live=True)
    ] = 0.0
    d_st: Annotated[float, Spec("Gap at standstill.", "m", 0, 50, live=True)] = 5.0
    acc_beta: Annotated[
        float,
        Spec(
            "Speed gain of the plain law without V2V, and of the ACC to compare with.",
            "1/s",
            0.1,
            5,
            live=True,
        ),
    ] = 0.6
    blend_time: Annotated[
        float,
        Spec("Time over which a change of gains or vehicles fades in.", "s", 0.1, 30, live=True),
    ] = 3.0
    style: Annotated[
        str,
        Spec("eco lets the gap grow to absorb waves.", choices=("normal", "eco"), live=True),
    ] = "normal"
    law: Annotated[
        str,
        Spec(
            "The paper's plain law, or ours. auto is plain unless a gain adds a term to it.",
            choices=("auto", "plain", "coasting"),
            live=True,
        ),
    ] = "auto"


class Comfort(NamedTuple):
    """Comfort"""

    comfort_accel: Annotated[
        float, Spec("The most that the controller asks for.", "m/s²", 0.1, 1000)
    ] = 2.0
    comfort_braking: Annotated[
        float, Spec("The controller's own braking limit.", "m/s²", 0.1, 1000)
    ] = 3.5
    comfort_jerk: Annotated[
        float,
        Spec("Fastest change of the request, of a takeover and of a fault stop.", "m/s³", 0.1, 100),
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
    ] = 300.0
    sender_choice: Annotated[
        str,
        Spec(
            "Which senders fill the places. Our law with three and no --ahead has spread.",
            choices=("nearest", "spread"),
        ),
    ] = "nearest"
