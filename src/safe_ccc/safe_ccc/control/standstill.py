"""Coming to rest, staying there on any grade, and moving off."""

from safe_ccc.control.grade import CRAWL, GradeEstimate
from safe_ccc.control.lead import LeadEstimate
from safe_ccc.model.motion import GRAVITY, clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.stopping import LEAST_SLOWING, STEEPEST

STOPPED = 0.3  # m/s; radar noise can make a parked vehicle seem this fast
ROLLING = 3.0  # m/s; a lead this fast is under way
AT_REST = 0.03  # m/s of our own
CLOSE_ENOUGH = 2.0  # m beyond d_st, within which a stop is not corrected
PULL_AWAY = 1.0  # m by which the gap must open before moving off
SURE_START = 0.7  # share of that which a lead that is under way is spared
TOUCHDOWN = 0.38  # m/s² as the wheels stop
LETTING_OFF = 0.86  # m/s² more that may be asked for each m/s above rest


def within_reach(speed_ahead: float, lead_speed: float) -> float:
    """A far vehicle's speed, counted as higher than the lead's only if the lead can follow it."""
    if lead_speed >= ROLLING or speed_ahead <= lead_speed:
        return speed_ahead
    stuck = clip((ROLLING - lead_speed) / (ROLLING - STOPPED), 0.0, 1.0)
    return speed_ahead - stuck * (speed_ahead - lead_speed)


def softest_landing(speed: float) -> float:
    """The hardest braking, as an acceleration in m/s², with which the wheels still stop softly."""
    return -TOUCHDOWN - LETTING_OFF * speed * (1.0 + speed)


def held_until(
    before: float, request: float, speed: float, lead: LeadEstimate, d_st: float
) -> float:
    """The gap in m up to which the brake is held, given that of the step before; 0 for no hold.

    Whatever brings the vehicle to rest, it stays there until it is asked to go and the gap has
    really opened, so a false radar speed cannot cause a lunge.
    """
    gap = lead.gap
    if before > 0.0:
        leaving = SURE_START * PULL_AWAY * (lead.speed > 2.0 * STOPPED)
        return 0.0 if request > 0.0 and gap + leaving > before else before
    if speed < CRAWL and request <= 0.0:
        return clip(gap, d_st, d_st + CLOSE_ENOUGH) + PULL_AWAY
    return 0.0


def is_standing(speed: float, settings: Settings) -> bool:
    """Whether our wheels may have stopped, at this measured speed in m/s."""
    return speed < AT_REST + settings.barrier.speed_error


def holding(last: float, elapsed: float, grade: GradeEstimate, settings: Settings) -> float:
    """The command in m/s² at rest: at once enough for this grade, and soon for the steepest."""
    steepest = max(GRAVITY * STEEPEST, settings.barrier.accel_error)
    enough = (abs(grade.accel) if grade.watched > 0.0 else steepest) + LEAST_SLOWING
    firmer = min(settings.comfort.comfort_jerk * elapsed - last, steepest + LEAST_SLOWING)
    return -min(max(enough, firmer), settings.vehicle.max_braking)
