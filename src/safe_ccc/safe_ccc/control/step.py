"""One step of the controller, as the node, Cruise and the compiled searches all make it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from safe_ccc.control.law import LawState, law_accel
from safe_ccc.control.standstill import holding_command, release_gap
from safe_ccc.control.transfer import BumplessTransfer, fade, start_transfer
from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings


@dataclass(slots=True)
class ControlState:
    """What the controller remembers from step to step. Accelerations are in m/s²."""

    law: LawState
    transfer: BumplessTransfer = field(default_factory=BumplessTransfer)
    release_gap: float = 0.0  # m at which the standstill hold ends; 0 while it is off
    accel: float = 0.0  # the last command
    raw: float = 0.0  # the law's part of it
    new_lead: bool = False  # since the last step
    reconfigured: bool = False


def control_step(
    state: ControlState,
    elapsed: float,
    speed: float,
    gap: float,
    ahead: Sequence[float],
    settings: Settings,
) -> float:
    """The desired acceleration. `ahead` has one speed in m/s for each β, the lead's first."""
    policy, comfort = settings.policy, settings.comfort
    vehicle = settings.vehicle
    state.raw = law_accel(state.law, elapsed, gap, speed, ahead, policy, vehicle, comfort)
    if not settings.timing.paper_conventions:
        was_holding = state.release_gap > 0.0
        state.release_gap = release_gap(state.release_gap, gap, speed, ahead[0], policy.d_st)
        if state.release_gap > 0.0:
            state.accel = holding_command(state.accel, comfort.comfort_jerk, elapsed)
            return state.accel
        if was_holding:
            state.accel, state.reconfigured = 0.0, True
    if state.new_lead:
        # More room is taken up gently, but a vehicle that cuts in is answered at once.
        start_transfer(state.transfer, min(state.accel - state.raw, 0.0))
    elif state.reconfigured:
        start_transfer(state.transfer, state.accel - state.raw)
    state.reconfigured = False
    accel = state.raw + fade(state.transfer, elapsed / policy.blend_time)
    state.accel = clip(accel, -comfort.comfort_braking, comfort.comfort_accel)
    return state.accel
