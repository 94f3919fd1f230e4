"""Why the filter changes a command.

These are typed values that are also their own text on `filter_status`, so that code reads their
fields and never parses them.
"""

from enum import Enum
from functools import cache

INPUTS = ("radar", "odometry", "command", "override", "ceiling", "accelerator", "step", "clock")


class Defect(Enum):
    """What is wrong with an input."""

    MISSING = "missing"
    STALE = "stale"
    NOT_FINITE = "not finite"
    IMPLAUSIBLE = "implausible"
    FUTURE = "stamped in the future"
    REVERSED = "in reverse"
    NO_DATA = "reports no data"
    UNSTAMPED = "not stamped"
    LATE = "late"
    FROZEN = "frozen"


class Action(Enum):
    """What the filter does to the requested acceleration."""

    NONE = ""
    BARRIER = "barrier"
    RECOVERING = "recovering"
    ACCELERATION_LIMIT = "acceleration limit"
    CEILING = "ceiling"
    RAMPING = "ramping up"
    HOLDING = "lead vanished"
    BRIDGING = "bridging"
    STOPPING = "stopping"


class Problem(str):
    """A defective input, such as "radar stale"."""

    input: str
    defect: Defect


class Reason(str):
    """An action and the problem that caused it, if any, such as "stopping: radar stale"."""

    action: Action
    cause: str


@cache
def problem_of(name: str, defect: Defect) -> Problem:
    """The problem of the input with this name."""
    problem = Problem(f"{name} {defect.value}")
    problem.input, problem.defect = name, defect
    return problem


@cache
def _reason(action: Action, cause: str, kind: type) -> Reason:
    """A problem equals its text, so the kind of cause is part of the key."""
    reason = Reason(f"{action.value}: {cause}" if cause else action.value)
    reason.action, reason.cause = action, cause
    return reason


def reason_for(action: Action, cause: str = "") -> Reason:
    """The reason for an action."""
    return _reason(action, cause, type(cause))


UNCHANGED = reason_for(Action.NONE)
_CAUSES = ["", *(problem_of(name, defect) for name in INPUTS for defect in Defect)]
# For readers of the topic, which has only the text.
REASONS: dict[str, Reason] = {
    reason: reason for reason in (reason_for(a, cause) for a in Action for cause in _CAUSES)
}
