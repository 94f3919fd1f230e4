"""Where a recorded vehicle enters the lane, if the ego is not where the recorded car was."""

CLOSEST_ENTRY = 2.0  # m
_REACTION = 1.0  # s
_TIGHT_HEADWAY, _FIRM_BRAKING = 0.3, 4.0  # s, m/s²
_EASY_HEADWAY, _EASY_BRAKING = 2.0, 1.0


def tight_gap(speed: float, lead_speed: float) -> float:
    """The gap in m of a tight cut-in, which the follower can still answer by firm braking."""
    closing = max(speed - lead_speed, 0.0)
    slowing = closing * (_REACTION + closing / (2 * _FIRM_BRAKING))
    return CLOSEST_ENTRY + _TIGHT_HEADWAY * speed + slowing


def entry_gap(
    gap: float, speed: float, lead_speed: float, recorded_gap: float, recorded_speed: float
) -> float:
    """The gap in m at which a new lead appears, whose recorded place is `gap` m ahead of the ego.

    Drivers choose their gaps, so a cut-in is never harder for the ego than it was for the recorded
    vehicle: it is no closer, unless it is easy anyway, and leaves more room to a faster ego.
    """
    recorded_gap, closing = max(recorded_gap, CLOSEST_ENTRY), max(speed - lead_speed, 0.0)
    slowing = closing * (_REACTION + closing / (2 * _EASY_BRAKING))
    easy = CLOSEST_ENTRY + _EASY_HEADWAY * speed + slowing
    recorded_share = min(recorded_gap / tight_gap(recorded_speed, lead_speed), 1.0)
    least = max(min(recorded_gap, easy), recorded_share * tight_gap(speed, lead_speed))
    return max(gap, least)
