"""Whether a radar's target is the one that it had before. Radars swap their track IDs freely."""

from safe_ccc.parameters.safety import Barrier

JUMP = 3.0  # m; less than the shortest vehicle and the gap behind it
SPEED_JUMP = 1.5  # m/s by which a tracker may correct itself


def is_another_object(
    gap_surprise: float, speed_change: float, elapsed: float, barrier: Barrier
) -> bool:
    """Whether two readings, `elapsed` s apart, differ by more than one vehicle could.

    `gap_surprise` is the new gap in m, less the one expected had the lead held its speed.
    `speed_change` is the new speed in m/s less the old. One that is not finite is another object.
    """
    drift = 2.0 * barrier.lead_speed_error + barrier.lead_braking * elapsed
    reach = JUMP + 2.0 * barrier.gap_error + 0.5 * drift * elapsed
    return not (abs(gap_surprise) <= reach and abs(speed_change) <= SPEED_JUMP + drift)
