"""Good manners: bounds in m/s² around the law, for what following a platoon does not show.

They hold however the gains are tuned. docs/control.md states each in words.
"""

from math import inf

from safe_ccc.control.law import BRISK, Demand
from safe_ccc.control.scene import Scene
from safe_ccc.control.spacing import CLEARANCE, barrier_gap
from safe_ccc.model.motion import clip
from safe_ccc.safety.condition import RECOVERY, FilterModel

LIGHT = 0.5  # m/s², braking that passengers hardly notice
SPEED_GAIN = 0.7  # 1/s with which a bound on the speed is kept
SET_SPEED_GAIN, SET_SPEED_BRAKING = 0.5, 0.8  # 1/s and m/s²

V2V_BRAKING = 1.4  # m/s² that far vehicles may ask for, beyond the lead's own
V2V_DEFICIT = 5.0  # m/s by which they may make us slower than the lead
V2V_DEFICIT_SHARE = 0.4  # and at most this share of its speed
V2V_LONGEST = 1.4  # s of the lead's travel by which they may lengthen the gap
V2V_SHORTEST = 0.79  # share of the steady gap to which they may shorten it, behind a calm lead

DRIFT = 0.04  # m/s by which we may leave the range of speeds ahead, to restore the gap
WAVE_GAP = 5.0  # m of error in the gap that each m/s of that range explains
GAP_RATE = 0.15  # m/s more of drift for each m that it does not explain
PEAK_SHARE, PEAK_MOST = 0.2, 0.8  # we stay below a wave's peak by this share of its height, in m/s

STANDING = 0.5  # m/s; a slower lead is stopped for, not followed
STOP_HORIZON, STOP_SPEED = 3.0, 7.0  # so is one that will stand within these s, below these m/s
STOP_BRAKING = 1.0  # m/s²; a stop does not begin before it needs about this much
TOUCHDOWN = 0.38  # m/s² as the wheels stop


def set_speed_bound(speed: float, v_max: float) -> float:
    """The most acceleration that the set speed allows. It is approached gently from above."""
    return max(SET_SPEED_GAIN * (v_max - speed), -SET_SPEED_BRAKING)


def approach_bound(surplus: float, speed: float, scene: Scene) -> float:
    """The hardest braking that is called for: the even rate that ends at the steady gap.

    `surplus` is the gap in m beyond the steady one. An opening gap calls for light braking at most.
    """
    closing = max(speed - scene.speeds[0], 0.0)
    even = closing * closing / (2.0 * max(surplus, 0.3 * closing + 1e-9))
    return 0.5 * min(scene.lead_accel, 0.0) - even - LIGHT * clip(-surplus / 2.0, 0.0, 1.0)


def within_authority(
    demand: Demand, approach: float, gap: float, steady: float, speed: float, scene: Scene
) -> float:
    """The radar's law, plus as much of V2V's addition as a wrong sender could not spoil."""
    radar, lead, lead_accel = max(demand.radar, approach), scene.speeds[0], scene.lead_accel
    slowest = lead - min(V2V_DEFICIT, V2V_DEFICIT_SHARE * lead)
    # The bounds on the gap are each a damped spring that holds it at its limit.
    longest = 0.23 * (gap - steady - V2V_LONGEST * lead) + 0.42 * (lead - speed)
    shortest = 0.1 * (gap - V2V_SHORTEST * steady) + 0.8 * (lead - speed) + 2.4 * scene.unrest
    lowest = max(
        approach + min(demand.connected - demand.radar, 0.0),
        min(lead_accel, 0.0) - V2V_BRAKING,
        min(lead_accel, 0.4 * lead_accel) + SPEED_GAIN * (slowest - speed),
        longest,
    )
    return clip(demand.connected, min(lowest, radar), max(shortest, radar))


def within_wave(accel: float, gap: float, steady: float, speed: float, scene: Scene) -> float:
    """Keeps our speed within the range that the vehicles ahead have lately had.

    A wave then never leaves us deeper than it came. An error in the gap that the wave itself has
    left is made good only slowly.
    """
    explained = min(WAVE_GAP * (scene.highest - scene.lowest), 0.45 * steady)
    far = scene.speeds[0] + scene.relative[scene.count - 1] - scene.smoothed[0]
    slowest = min(scene.lowest, scene.smoothed[0] + scene.presence * far)
    slowest -= DRIFT + GAP_RATE * max(steady - gap - explained, 0.0)
    fastest = (
        max(scene.highest, scene.smoothed[0])
        + DRIFT
        + GAP_RATE * max(gap - steady - explained, 0.0)
    )
    # A lead that has both gained and lost speed is in a wave, whose peaks are not worth chasing.
    # Senders damp it better, where there are any.
    height = min(scene.rise, scene.fall, scene.highest - scene.lowest)
    fastest -= (1.0 - scene.presence) * min(PEAK_SHARE * height, PEAK_MOST)
    slowing = min(scene.lead_accel, 0.0) + 2.0 * min(scene.trend, 0.0)
    lowest = slowing + SPEED_GAIN * (slowest - speed)
    return clip(accel, lowest, max(scene.lead_accel, 0.0) + SPEED_GAIN * (fastest - speed))


def lead_stops_in(scene: Scene) -> float:
    """The distance in m in which the lead comes to rest, if it is about to; else infinite."""
    lead, slowing = scene.speeds[0], max(-scene.lead_accel, 0.0)
    if lead >= STANDING and lead >= min(STOP_HORIZON * slowing, STOP_SPEED):
        return inf
    return lead * lead / (2.0 * max(slowing, LIGHT))


def stopping(distance: float, speed: float, most: float) -> float:
    """The acceleration that stops evenly in `distance` m, and lets off the brake at the very end.

    With distance to spare it rolls on, or closes up, at no more than `most`.
    """
    even = speed * speed / (2.0 * max(distance - min(0.25 * speed, 1.0), 0.02))
    closing_up = min(max(most, STOP_BRAKING - 0.2 * speed), BRISK)
    accel = min(4.0 * max(STOP_BRAKING - even, 0.0) - even, closing_up)
    return max(accel, -TOUCHDOWN - speed)


def barrier_bound(ease: float, spare: float, slope: float, opening: float) -> float:
    """The most acceleration that keeps clear of the filter, by a gentler condition of its kind.

    `spare` is the gap in m beyond barrier_gap(), whose `slope` that is, and `opening` is in m/s.
    """
    return (opening + max(ease * spare, -RECOVERY)) / slope if ease > 0.0 else inf


def sight_bound(radar_range: float, speed: float, age: float, model: FilterModel) -> float:
    """On a clear lane, the most acceleration that leaves room to stop within the radar's range."""
    needed, slope = barrier_gap(speed, 0.0, age, model)
    spare = radar_range - needed - CLEARANCE - speed / model.barrier.gamma
    return max(SET_SPEED_GAIN * spare / slope, -SET_SPEED_BRAKING)
