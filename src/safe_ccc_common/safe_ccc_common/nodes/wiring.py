"""Parameters that wire nodes into a graph. `safe-ccc` and the launch files set them."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec


class Clocking(NamedTuple):
    """Clock"""

    lockstep: Annotated[
        bool, Spec("Act when every input of a step is there, instead of on timers.")
    ] = False
    graph_size: Annotated[
        int, Spec("How many nodes must find each other before the clock starts.", "", 0, 100)
    ] = 0


class Seating(NamedTuple):
    """Start of a simulation"""

    seat: Annotated[int, Spec("The vehicle that the ego replaces.", "", 2, 100_000)] = 7
    start_gap: Annotated[float, Spec("The ego's first gap.", "m", -1e3, 1e6)] = 40.0
    start_speed: Annotated[float, Spec("The ego's first speed.", "m/s", 0, 1000)] = 20.0


class Playback(NamedTuple):
    """Playback"""

    bag: Annotated[str, Spec("The rosbag, or any other recording.")] = ""
    play_from: Annotated[
        float, Spec("Recording time to start at; -1 for any.", "s", -1, 1e9)
    ] = -1.0
    play_to: Annotated[float, Spec("Recording time to end at; -1 for any.", "s", -1, 1e9)] = -1.0
    rate: Annotated[float, Spec("Speed of /clock in real time.", "", 0.01, 100)] = 1.0
    outside_controller: Annotated[
        bool, Spec("In real time, also wait for someone to advertise accel_desired.")
    ] = False
