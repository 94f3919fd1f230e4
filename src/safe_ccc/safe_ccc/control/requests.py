"""Each reason to hold back, beside following, as the most acceleration in m/s² that it allows."""

from math import inf

from safe_ccc.control.lead import LeadEstimate
from safe_ccc.control.preview import Preview
from safe_ccc.control.spacing import CLEARANCE, barrier_gap
from safe_ccc.safety.condition import FilterModel
from safe_ccc.safety.recovery import OPENING

SPEED_GAIN = 0.75  # 1/s with which a speed is reached
EASY = 0.8  # m/s² of braking for a set speed, a limit or the radar's range
COAST_FROM = 0.15  # m/s²; a limit that needs less braking than this is not yet coasted to
ONSET = 1.5  # m/s² of acceleration allowed for each m/s² by which braking is not yet due
NEAREST = 0.02  # m; less room than this counts as this much

STOP_FROM = 1.0  # m/s²; a stop is due when it needs this much, or nearly the lead's own braking
STOP_SHARE = 0.58
HORIZON = 5.4  # s for which a vehicle ahead is expected to go on braking
HEADWAYS = 2.6
AT_LEAST = 0.8
SPARE_GAP = 0.5
SPARE_ACC = 2.6
LANDING = 0.12  # s of travel, and at most a metre, that letting off the brake adds to a stop
REACTION = 0.3  # s that the controller's own smoothing adds to the vehicle's delay
ANTICIPATION = 0.41  # share of the lead's braking for which the safe distance makes room at once

ECO_RATE = 0.04  # m/s above the traffic's mean speed, for each m of gap beyond that speed's
ECO_PREVIEW = 0.25  # share of the farthest sender's relative speed that is added to the mean
ECO_HEADWAY = 0.8  # s of the lead's travel by which the gap may always grow
ECO_WAVE = 400.0  # m more for each unit of the waves' depth
ECO_LONGEST = 60.0  # m, the most in all


def towards(wanted: float, speed: float) -> float:
    """The acceleration that reaches a speed with no overshoot."""
    return SPEED_GAIN * (wanted - speed)


def even_braking(speed: float, final: float, distance: float) -> float:
    """The constant braking that gets from one speed in m/s to another within `distance` m."""
    return (speed * speed - final * final) / (2.0 * (distance if distance > NEAREST else NEAREST))


def when_due(braking: float, due: float) -> float:
    """Asks for this braking once it has grown to what is `due`, and leads into it smoothly."""
    return ONSET * (due - braking) - braking if braking < due else -braking


def set_speed(wanted: float, speed: float) -> float:
    """Holds a speed in m/s, and comes down to it gently."""
    return max(towards(wanted, speed), -EASY)


def speed_limit(limit: float, distance: float, speed: float, coasting: float) -> float:
    """Coasts towards a lower limit that is `distance` m ahead, and brakes evenly for the rest."""
    braking = even_braking(speed, limit, distance)
    lifting = coasting + ONSET * max(max(COAST_FROM, -coasting) - braking, 0.0) / COAST_FROM
    return min(lifting, when_due(braking, EASY))


def traffic_speed(surplus: float, speed: float, lead: LeadEstimate, preview: Preview) -> float:
    """Drives near the traffic's mean speed. `surplus` is the gap in m beyond that speed's own."""
    wanted = lead.mean_speed + ECO_RATE * (surplus - CLEARANCE) + ECO_PREVIEW * preview.farthest
    return towards(wanted, speed)


def eco_allowance(lead: LeadEstimate) -> float:
    """The m by which the eco style lets the gap grow: more where waves will take it back."""
    return min(CLEARANCE + ECO_HEADWAY * lead.speed + ECO_WAVE * lead.wave_depth, ECO_LONGEST)


def stopping(
    room: float, speed: float, response: float, lead: LeadEstimate, preview: Preview
) -> float:
    """Brakes evenly down to the speed that the lead is heading for, at which `room` m are used up.

    `room` and `speed` are ours in `response` s, when a command acts, but from where the lead is
    now. The lead is not expected to get slower than the senders ahead of it.
    """
    slowing = max(-lead.accel, 0.0)
    senders = lead.speed + preview.farthest + HORIZON * min(preview.trend, 0.0)
    final = lead.speed - slowing * HEADWAYS * lead.gap / max(speed, 1.0)
    final = max(final, min(preview.presence * senders, lead.speed - slowing * AT_LEAST), 0.0)
    closing, shed = speed - final, lead.speed - final
    if closing <= 0.0:
        return inf
    room += final * response + (shed * shed / (2.0 * slowing) if shed > 0.0 else 0.0)
    room = max(room - min(LANDING * closing, 1.0), LANDING * min(closing, final))
    return when_due(even_braking(closing, 0.0, room), max(STOP_FROM, STOP_SHARE * slowing))


def safe_distance(
    ease: float, speed: float, response: float, lead: LeadEstimate, model: FilterModel
) -> float:
    """Keeps clear of the filter, by a gentler condition of its kind."""
    if ease == 0.0:
        return inf
    needed, slope, lead_slope = barrier_gap(speed, lead.speed, lead.latency, model)
    barrier = model.barrier
    spare = (
        lead.gap
        - needed
        - SPARE_GAP * barrier.gap_error
        - SPARE_ACC * slope * barrier.accel_error / barrier.gamma
    )
    rate = ease / (REACTION + response + lead.latency)  # the later it acts, the sooner it must
    opening = lead.speed - speed - ANTICIPATION * lead_slope * min(lead.accel, 0.0)
    return (opening + max(rate * spare, -OPENING)) / slope


def radar_range(reach: float, speed: float, age: float, model: FilterModel) -> float:
    """On a clear lane, keeps to a speed from which we could stop within the `reach` in m."""
    needed, slope, _ = barrier_gap(speed, 0.0, age, model)
    spare = reach - needed - CLEARANCE - speed / model.barrier.gamma
    return set_speed(speed + spare / slope, speed)
