"""Each reason to hold back, beside following, as the most acceleration in m/s² that it allows."""

from math import inf

from safe_ccc.control.lead import LeadEstimate
from safe_ccc.control.preview import Preview
from safe_ccc.control.spacing import CLEARANCE, barrier_gap
from safe_ccc.safety.condition import FilterModel
from safe_ccc.safety.recovery import OPENING

SPEED_GAIN = 0.75  # 1/s with which a speed is reached
EASY = 0.8  # m/s² at which braking for a stop, a limit or the set speed begins, if there is room
ONSET = 2.0  # m/s² of acceleration allowed for each m/s² by which that braking is not yet due
GENTLE = 1.7  # m/s² of braking that are always allowed behind a lead
OVERBRAKE = 0.25  # m/s² beyond the lead's own braking, likewise
SHORTEST_APPROACH = 0.5  # s of closing that count as room behind a moving lead, however near
NEAREST = 0.02  # m; less room than this counts as this much

COAST_FROM = 0.15  # m/s²; a limit that needs less braking than this is not yet coasted to

HEADWAYS = 2.1  # times our time gap for which the lead is expected to go on braking
HORIZON = 5.0  # s, the same for a sender
EXCUSE = 10.0  # m/s of the lead's expected slowing that each m/s of a sender's past dip may cancel
LANDING = 0.12  # s of travel that letting off the brake adds to a stop
RESERVE_TIME = 0.2  # s of the lead's travel kept beyond the filter's gap, with no sender to warn us
REACTION = 0.3  # s that the controller's own smoothing adds to the vehicle's delay

ECO_RATE = 0.028  # m/s above the traffic's mean speed, for each m of gap beyond that speed's
ECO_PREVIEW = 0.25  # share of the farthest sender's relative speed that is added to the mean
ECO_HEADWAY = 0.55  # s of the lead's travel by which the gap may always grow
ECO_WAVE = 420.0  # m more for each unit of the waves' depth
ECO_LONGEST = 85.0  # m, the most in all


def towards(wanted: float, speed: float) -> float:
    """The acceleration that reaches a speed with no overshoot."""
    return SPEED_GAIN * (wanted - speed)


def even_braking(speed: float, final: float, distance: float) -> float:
    """The constant braking that gets from one speed in m/s to another within `distance` m."""
    return (speed * speed - final * final) / (2.0 * (distance if distance > NEAREST else NEAREST))


def when_due(braking: float) -> float:
    """Asks for this braking once it has grown to EASY, and leads into it smoothly."""
    return ONSET * (EASY - braking) - braking if braking < EASY else -braking


def unhurried(lead: LeadEstimate) -> float:
    """The hardest braking, as an acceleration, that anything but a stop asks for behind a lead."""
    return min(lead.accel - OVERBRAKE, -GENTLE)


def set_speed(wanted: float, speed: float) -> float:
    """Holds a speed in m/s, and comes down to it gently."""
    return max(towards(wanted, speed), -EASY)


def speed_limit(limit: float, distance: float, speed: float, coasting: float) -> float:
    """Coasts towards a lower limit that is `distance` m ahead, and brakes evenly for the rest."""
    braking = even_braking(speed, limit, max(distance, limit / SPEED_GAIN))
    lifting = coasting + ONSET * max(max(COAST_FROM, -coasting) - braking, 0.0) / COAST_FROM
    return min(lifting, when_due(braking))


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
    """Brakes evenly down to the speed that the lead is heading for, using up `room` m of gap.

    `room` and `speed` are ours when a command acts, in `response` s. Senders that have been through
    the same dip, and no lower, show how slow the lead will get.
    """
    slowing = -lead.accel if lead.accel < 0.0 else 0.0
    final = lead.speed - slowing * HEADWAYS * lead.gap / max(speed, 1.0)
    if preview.dip > 0.0 and slowing > 0.0:
        senders = lead.speed + preview.farthest + HORIZON * min(preview.trend, 0.0)
        final = max(
            final, min(preview.presence * senders, final + EXCUSE * preview.dip, lead.speed)
        )
    final = final if final > 0.0 else 0.0
    closing, shed = speed - final, lead.speed - final
    if closing <= 0.0:
        return inf
    room += final * response + (shed * shed / (2.0 * slowing) if shed > 0.0 else 0.0)
    room = max(room - LANDING * closing, SHORTEST_APPROACH * min(closing, final))
    return when_due(even_braking(closing, 0.0, room))


def safe_distance(
    ease: float,
    speed: float,
    response: float,
    lead: LeadEstimate,
    presence: float,
    model: FilterModel,
) -> float:
    """Keeps clear of the filter, by a gentler condition of its kind."""
    if ease == 0.0:
        return inf
    barrier = model.barrier
    needed, slope, lead_slope = barrier_gap(speed, lead.speed, lead.latency, model)
    # The filter adds accel_error to a command that may already hold as much for a climb.
    needed += barrier.gap_error + 2.0 * barrier.accel_error * slope / barrier.gamma
    needed += RESERVE_TIME * lead.speed * (1.0 - presence)
    rate = ease / (REACTION + response + lead.latency)  # the later it acts, the sooner it must
    opening = lead.speed - speed - lead_slope * min(lead.accel, 0.0)
    return (opening + max(rate * (lead.gap - needed), -OPENING)) / slope


def radar_range(reach: float, speed: float, age: float, model: FilterModel) -> float:
    """On a clear lane, keeps to a speed from which we could stop within the `reach` in m."""
    needed, slope, _ = barrier_gap(speed, 0.0, age, model)
    spare = reach - needed - CLEARANCE - speed / model.barrier.gamma
    return set_speed(speed + spare / slope, speed)
