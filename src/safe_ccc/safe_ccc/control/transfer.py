"""Bumpless transfer: a change of gains or of vehicles must not jolt the command."""

from dataclasses import dataclass

from safe_ccc.model.motion import smoothstep


@dataclass(slots=True)
class BumplessTransfer:
    """An offset that hides a jump, and shrinks smoothly to nothing."""

    size: float = 0.0
    left: float = 0.0  # share of the blend time


def start_transfer(transfer: BumplessTransfer, size: float) -> None:
    """Begins to hide a jump of this size."""
    transfer.size, transfer.left = size, 1.0


def fade(transfer: BumplessTransfer, share: float) -> float:
    """The offset once another share of the blend time has passed."""
    if transfer.left == 0.0:
        return 0.0
    transfer.left = max(transfer.left - share, 0.0)
    return transfer.size * smoothstep(transfer.left)
