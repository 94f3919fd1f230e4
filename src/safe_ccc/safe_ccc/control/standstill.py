"""Coming to rest, staying there on any grade, and moving off."""

from safe_ccc.control.grade import CRAWL, GradeEstimate
from safe_ccc.control.lead import LeadEstimate
from safe_ccc.model.motion import GRAVITY, clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.stopping import LEAST_SLOWING, STEEPEST

STOPPED = 0.3  # m/s; radar noise can make a parked vehicle seem this fast
ROLLING = 3.0  # m/s; a lead this fast can follow the vehicles ahead of it
AT_REST = 0.03  # m/s of our own
CLOSE_ENOUGH = 2.0  # m beyond d_st, within which a stop is not corrected
PULL_AWAY = 1.0  # m by which the gap must open before moving off
INCHING = 0.45  # m; more than this will do behind a moving lead, if it bears out its speed
BEARING_OUT = 0.7  # s of its travel that do so
MOVE_OFF = 0.05  # m/s²; at rest, a smaller request means to stay
TOUCHDOWN = 0.38  # m/s² as the wheels stop
HOLD_BRAKING = 1.0  # m/s², the same for the plain law
FINISH = 1.0  # s of TOUCHDOWN from rest within which a stop is seen through
LETTING_OFF = 1.6  # m/s² more that may be asked for each m/s above rest


def within_reach(speed_ahead: float, lead_speed: float) -> float:
    """A far vehicle's speed, counted as higher than the lead's only if the lead can follow it."""
    if lead_speed >= ROLLING or speed_ahead <= lead_speed:
        return speed_ahead
    stuck = clip((ROLLING - lead_speed) / (ROLLING - STOPPED), 0.0, 1.0)
    return speed_ahead - stuck * (speed_ahead - lead_speed)


def softest_landing(speed: float) -> float:
    """The hardest braking, as an acceleration in m/s², with which the wheels still stop softly."""
    return -TOUCHDOWN - LETTING_OFF * speed


def held_until(
    before: float, request: float, speed: float, lead: LeadEstimate, d_st: float
) -> float:
    """The gap in m up to which the brake is held, given that of the step before; 0 for no hold.

    Whatever brings the vehicle to rest, it stays there until it is asked to go and the gap has
    really opened, so a false radar speed cannot cause a lunge.
    """
    borne_out = clip(BEARING_OUT * lead.speed, INCHING, PULL_AWAY)
    leaving = PULL_AWAY - borne_out if lead.speed > STOPPED else 0.0
    if before > 0.0 and request > MOVE_OFF and lead.gap + leaving > before:
        return 0.0
    stops = request <= MOVE_OFF and speed + FINISH * clip(request, -TOUCHDOWN, 0.0) < CRAWL
    rolls_out = before > 0.0 and speed > 0.0  # the gap that counts is that of the standstill
    if rolls_out or (stops and before == 0.0):
        return clip(lead.gap, 0.0, d_st + CLOSE_ENOUGH) + PULL_AWAY
    return before


def release_gap(before: float, gap: float, speed: float, lead_speed: float, d_st: float) -> float:
    """held_until() for the plain law, which never quite stops by itself."""
    near = d_st + CLOSE_ENOUGH
    if before == 0.0:
        if speed < STOPPED and lead_speed < STOPPED and gap < near:
            return max(gap, d_st) + PULL_AWAY
    elif gap > before and (lead_speed > 2 * STOPPED or gap > near + 2 * PULL_AWAY):
        return 0.0
    return before


def holding_command(last: float, jerk: float, elapsed: float, downhill: float = 0.0) -> float:
    """The plain law's command in m/s² until its wheels stand, on a descent of this many m/s²."""
    return max(min(last, 0.0) - jerk * elapsed, -HOLD_BRAKING - downhill)


def is_standing(speed: float, settings: Settings) -> bool:
    """Whether our wheels may have stopped, at this measured speed in m/s."""
    return speed < AT_REST + settings.barrier.speed_error


def holding(last: float, elapsed: float, grade: GradeEstimate, settings: Settings) -> float:
    """The command in m/s² at rest: at once enough for this grade, and soon for the steepest."""
    steepest = max(GRAVITY * STEEPEST, settings.barrier.accel_error)
    enough = (abs(grade.accel) if grade.watched > 0.0 else steepest) + LEAST_SLOWING
    firmer = min(settings.comfort.comfort_jerk * elapsed - last, steepest + LEAST_SLOWING)
    return -min(max(enough, firmer), settings.vehicle.max_braking)
