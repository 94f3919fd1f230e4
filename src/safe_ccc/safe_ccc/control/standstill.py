"""Stopping behind a stopped lead, and staying there."""

from safe_ccc.model.motion import clip

STOPPED = 0.3  # m/s; radar noise can make a parked vehicle seem this fast
ROLLING = 3.0  # m/s; a lead this fast is under way
CRAWL = 0.3  # m/s; below this the brake finishes the stop
CLOSE_ENOUGH = 2.0  # m beyond d_st, within which a stop is not corrected
PULL_AWAY = 1.0  # m by which the gap must open before moving off
HOLD_BRAKING = 1.0  # m/s², enough for a 10 % slope


def within_reach(speed_ahead: float, lead_speed: float) -> float:
    """A far vehicle's speed, counted as higher than the lead's only if the lead can follow it."""
    stuck = clip((ROLLING - lead_speed) / (ROLLING - STOPPED), 0.0, 1.0)
    return speed_ahead - stuck * max(speed_ahead - lead_speed, 0.0)


def release_gap(before: float, gap: float, speed: float, lead_speed: float, d_st: float) -> float:
    """The gap at which the brake is let go, given that of the step before; 0 if it is not held."""
    near = d_st + CLOSE_ENOUGH
    if before == 0.0:
        if speed < CRAWL and lead_speed < STOPPED and gap < near:
            return max(gap, d_st) + PULL_AWAY
    elif gap > before and (lead_speed > 2 * STOPPED or gap > near + 2 * PULL_AWAY):
        return 0.0
    return before


def holding_command(last: float, jerk: float, elapsed: float) -> float:
    """The next command in m/s² on the way to the holding brake, at this jerk in m/s³."""
    return max(min(last, 0.0) - jerk * elapsed, -HOLD_BRAKING)
