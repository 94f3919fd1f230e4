"""Estimates the lead's gap, speed and acceleration, and the traffic that it drives in."""

from dataclasses import dataclass
from math import inf

from safe_ccc.model.motion import lag_share

TRACKING_TIME = 0.2  # s, the time constant with which the lead's speed is tracked
MEAN_TIME = 35.0  # s over which the traffic's speed and the radar's latency are averaged
WAVE_TIME = 110.0  # s after which a wave is forgotten
DRIFT = 0.15  # m/s below its speed to which the memory of its slowest fades
NOISE_TIME = 1.0  # s for which a dip smaller than that must last to count
DROPPING_BACK = 1.0  # m/s below its speed that a new lead counts as having lately driven


@dataclass(slots=True)
class LeadEstimate:
    """The vehicle ahead, in SI units. The gap is infinite on a clear lane."""

    gap: float = inf
    speed: float = 0.0
    accel: float = 0.0
    is_new: bool = False  # another vehicle than a step ago, or none in place of one
    latency: float = 0.0  # the readings' usual age
    mean_speed: float = 0.0
    slowest: float = 0.0  # its lowest recent speed
    wave_depth: float = 0.0  # the share by which it has lately been below the mean, on average
    tracked: float = 0.0  # the tracker's own speed, which may dip below zero as the lead stops


def track(
    speed: float, accel: float, measured: float, elapsed: float, time_constant: float
) -> tuple[float, float]:
    """One step of a critically damped alpha-beta filter. It follows even braking with no lag."""
    rate = elapsed / time_constant
    rest = (measured - speed - accel * elapsed) / ((1.0 + rate) * (1.0 + rate))
    return measured - rest, accel + rest * rate / time_constant


def estimate_lead(
    lead: LeadEstimate, elapsed: float, gap: float, speed: float, age: float, is_new: bool
) -> None:
    """Takes the present gap in m and the lead's speed in m/s, from a reading `age` s old."""
    was_clear = lead.gap == inf
    lead.gap, lead.is_new = gap, is_new or was_clear != (gap == inf)
    if gap == inf:
        return
    if was_clear:
        lead.mean_speed, lead.wave_depth, lead.latency = speed, 0.0, age
    if lead.is_new:
        lead.tracked, lead.accel = speed, 0.0
        allow_dropping_back(lead, speed)
    lead.tracked, lead.accel = track(lead.tracked, lead.accel, speed, elapsed, TRACKING_TIME)
    speed = lead.speed = lead.tracked if lead.tracked > 0.0 else 0.0

    recent, lasting = lag_share(elapsed, MEAN_TIME), lag_share(elapsed, WAVE_TIME)
    lead.latency += (age - lead.latency) * recent
    lead.mean_speed += (speed - lead.mean_speed) * recent
    lead.slowest += (speed - DRIFT - lead.slowest) * recent
    if speed < lead.slowest:  # the lowest of many noisy speeds would be too low
        shortfall = (lead.slowest - speed) * (1.0 - lag_share(elapsed, NOISE_TIME))
        lead.slowest = speed + min(shortfall, DRIFT)
    below = 1.0 - speed / lead.mean_speed if speed < lead.mean_speed else 0.0
    lead.wave_depth += (below - lead.wave_depth) * lasting


def wave_height(lead: LeadEstimate) -> float:
    """By how many m/s the lead's speed has lately dipped; nearly 0 behind a calm lead."""
    return max(lead.mean_speed, lead.speed) - lead.slowest


def allow_dropping_back(lead: LeadEstimate, speed: float) -> None:
    """A new lead or a longer time gap leaves a shortfall that no wave will give back."""
    lead.slowest = speed - DROPPING_BACK
