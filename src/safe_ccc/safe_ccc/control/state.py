"""What the controller remembers from step to step, and how a request is made."""

from dataclasses import dataclass, field
from math import inf, nan

from safe_ccc.control.grade import GradeEstimate
from safe_ccc.control.status import NO_INPUT
from safe_ccc.control.transfer import BumplessTransfer
from safe_ccc.parameters.control import Policy
from safe_ccc.parameters.gains import Gains, fit_weights, uses_plain_law


@dataclass(slots=True)
class ControlState:
    """The gains in force, and what the controller remembers. Accelerations are in m/s²."""

    gains: Gains = field(default_factory=Gains)
    plain: bool = True  # the paper's law, with no manners
    eco: bool = False
    reconfigured: bool = False  # since the last step
    sent: float = nan  # what the filter made of the last command; NaN if it sent none
    ceiling: float = inf  # a planner's request
    request: float = 0.0  # the least so far in this step, over the ground
    source: int = NO_INPUT  # who asked for it
    cruising: float = nan  # the request before the bounds; NaN before the first step
    accel: float = 0.0  # the last command
    held_back: bool = False  # the plain law has yet to take up from a limit, a hold or a ceiling
    held_until: float = 0.0  # m of gap at which the standstill hold may end; 0 while it is off
    stands: bool = False  # the wheels have stopped during that hold
    steady_gap: float = nan  # m
    transfer: BumplessTransfer = field(default_factory=BumplessTransfer)
    grade: GradeEstimate = field(default_factory=GradeEstimate)


def with_gains(state: ControlState, gains: Gains, policy: Policy) -> ControlState:
    """Puts these gains in force, with the policy's law and style, and returns the state."""
    state.gains = gains._replace(brake_beta=fit_weights(gains.brake_beta, len(gains.beta)))
    state.plain, state.eco = uses_plain_law(gains, policy), policy.style == "eco"
    return state


def ask(state: ControlState, source: int, accel: float) -> None:
    """The least request decides, and is remembered with who made it."""
    if accel < state.request:
        state.request, state.source = accel, source
