"""Where a recorded vehicle enters the lane, if the ego is not where the recorded car was."""

CLOSEST_ENTRY = 2.0  # m
_HEADWAY, _REACTION, _BRAKING = 0.3, 1.0, 4.0  # s, s, m/s²


def tight_gap(speed: float, lead_speed: float) -> float:
    """The gap in m of a tight cut-in, which the follower can still answer by firm braking."""
    closing = max(speed - lead_speed, 0.0)
    return CLOSEST_ENTRY + _HEADWAY * speed + closing * (_REACTION + closing / (2 * _BRAKING))


def entry_gap(
    gap: float, speed: float, lead_speed: float, recorded_gap: float, recorded_speed: float
) -> float:
    """The gap in m at which a new lead appears, whose recorded place is `gap` m ahead of the ego.

    It keeps that place unless the cut-in would be both tight and tighter than the recorded one.
    No driver would have moved in there, so it then appears as it did to the recorded vehicle.
    """
    recorded_gap = max(recorded_gap, CLOSEST_ENTRY)
    recorded_share = min(recorded_gap / tight_gap(recorded_speed, lead_speed), 1.0)
    least = recorded_share * tight_gap(speed, lead_speed)
    return gap if gap >= least else max(least, recorded_gap)
