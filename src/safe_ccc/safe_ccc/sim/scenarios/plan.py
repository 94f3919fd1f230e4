"""What may happen on the vehicle's side of a run in real time."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import NamedTuple

# Beside those of the parameter `fault`: the faults that need unsynchronised inputs or the gate.
MORE_FAULTS = (
    "radar_frozen",
    "odom_silent",
    "odom_zero",
    "yaw_rate_nan",
    "override_silent",
    "accelerator_silent",
    "ceiling_silent",
    "ceiling_nan",
    "upstream_silent",
    "upstream_nan",
    "upstream_reverse",
)


class Event(Enum):
    """What can happen at one moment of a run."""

    OVERRIDE = "the driver uses a pedal for some seconds"
    ACCELERATOR = "the driver is on the accelerator for some seconds"
    DISENGAGE = "the driver disengages for some seconds"
    CLOCK_STEP = "the clock is set by some seconds"
    FILTER_DIES = "the filter dies, and some seconds later the driver uses a pedal"
    CUT_IN = "a vehicle cuts in up to some seconds ahead, as soon as the radar can show it"


class Requests(Enum):
    """Who asks for the acceleration."""

    OURS = "our controller"
    ERRATIC = "a controller that jumps between any requests"
    FULL_THROTTLE = "a controller that is stuck"


class Plan(NamedTuple):
    """What happens on the vehicle's side of a run. Times are in s."""

    driver: bool = False  # who tries to engage from the start on, and clears every fault
    gated: bool = False  # commands pass through an output adapter
    requests: Requests = Requests.FULL_THROTTLE
    events: Sequence[tuple[float, Event, float]] = ()  # when, what, and its seconds
    faults: Sequence[tuple[str, float, float]] = ()  # which, from when, and until when
    ceiling: bool = False  # a planner sends one
    changes: Sequence[tuple[float, Mapping[str, float]]] = ()  # of live parameters, and when
