"""What the controller makes of the vehicles ahead. None of it depends on the gains."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from safe_ccc.control.spacing import barrier_gap
from safe_ccc.control.standstill import within_reach
from safe_ccc.model.motion import clip, lag_share
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import FilterModel
from safe_ccc_common.declaration import LONGEST_LIST

TREND_TIME = 0.4  # s, of each of the two lags that make an acceleration out of a speed
STRETCH_TIME = 20.0  # s after which a longer chain counts as normal
RECENT_TIME = 30.0  # s over which the traffic's speed is remembered
UNREST_TIME = 4.0  # s over which the lead's last change of speed is forgotten
RANGE_TIME = 150.0  # s over which the lead's lowest and highest speed are forgotten
NOISE_TIME = 1.5  # s over which the radar's noise is averaged out of that range
SWING_TIME = 90.0  # s over which its rises and falls add up
CALM = 0.05  # m/s²; less may be noise
AGE_TIME = 3.0  # s over which the radar's latency is averaged
REACH, REACH_TIME = 50.0, 14.0  # a sender counts within m + s of recent travel beyond the lead
FADING = 0.3  # the last share of that reach, over which its say fades to nothing


def _places() -> list[float]:
    return [0.0] * LONGEST_LIST


@dataclass(slots=True)
class Scene:
    """The chain in SI units. Each list has one entry for each β, the lead's first."""

    count: int = 0  # of entries; 0 with a clear lane
    speeds: list[float] = field(default_factory=_places)  # continuous when vehicles change
    relative: list[float] = field(default_factory=_places)  # to the lead's, weighed by relevance
    lead_accel: float = 0.0
    unrest: float = 0.0  # the recent peak of its magnitude
    settled: float = 0.0  # its speed without the radar's noise
    lowest: float = 0.0  # the range of its recent speeds
    highest: float = 0.0
    rise: float = 0.0  # the m/s that it has lately gained, and lost, in all
    fall: float = 0.0
    presence: float = 0.0  # from 0 with no relevant sender to 1
    trend: float = 0.0  # the acceleration of the farthest relevant sender
    stretch: float = 0.0  # m that it has lately gained on the lead
    recent_speed: float = 0.0
    age: float = 0.0  # the radar readings' usual one
    barrier_gap: float = 0.0  # what the filter needs for steady following at the lead's speed
    ids: list[float] = field(default_factory=_places)
    offsets: list[float] = field(default_factory=_places)  # hide a change of vehicle
    smoothed: list[float] = field(default_factory=_places)
    accels: list[float] = field(default_factory=_places)
    relevance: list[float] = field(default_factory=_places)


def observe(
    scene: Scene,
    elapsed: float,
    age: float,
    speeds: Sequence[float],
    beyond: Sequence[float],
    ids: Sequence[float],
    settings: Settings,
    model: FilterModel,
) -> None:
    """Takes the chain's speeds, distances beyond the lead and IDs, one for each β.

    The farthest vehicle heard stands in for those that are not. The lead's ID must change
    whenever the lead does.
    """
    fresh, lead = scene.count != len(speeds), speeds[0]
    new_lead = fresh or ids[0] != scene.ids[0]
    if fresh:
        scene.count, scene.recent_speed, scene.stretch, scene.age = len(speeds), lead, 0.0, age
    scene.age += (age - scene.age) * lag_share(elapsed, AGE_TIME)
    scene.recent_speed += (lead - scene.recent_speed) * lag_share(elapsed, RECENT_TIME)
    reach = REACH + REACH_TIME * scene.recent_speed
    share = lag_share(elapsed, TREND_TIME)
    blend = lag_share(elapsed, settings.policy.blend_time / 3)
    relative = trend = presence = 0.0
    for place in range(len(speeds)):
        speed = speeds[place]
        if not settings.timing.paper_conventions:
            speed = within_reach(speed, lead)
        relevance = clip((reach - beyond[place]) / (FADING * reach), 0.0, 1.0)
        if place == 0 or ids[place] == ids[place - 1]:
            relevance = 0.0
        if fresh:
            scene.offsets[place] = scene.accels[place] = 0.0
            scene.smoothed[place], scene.relevance[place] = speed, relevance
        elif ids[place] != scene.ids[place]:
            scene.offsets[place] = (scene.speeds[place] - speed) * (place > 0)
            scene.smoothed[place], scene.accels[place] = speed, 0.0
        scene.ids[place] = ids[place]
        scene.offsets[place] -= scene.offsets[place] * blend
        scene.speeds[place] = speed + scene.offsets[place]
        if elapsed > 0.0:
            change = (speed - scene.smoothed[place]) * share
            scene.smoothed[place] += change
            scene.accels[place] += (change / elapsed - scene.accels[place]) * share
        # What a sender cannot say about the lead is left to those nearer.
        scene.relevance[place] += (relevance - scene.relevance[place]) * blend
        relative += (scene.speeds[place] - lead - relative) * scene.relevance[place]
        trend += (scene.accels[place] - trend) * scene.relevance[place]
        presence += (1.0 - presence) * scene.relevance[place]
        scene.relative[place] = relative
    scene.lead_accel, scene.trend, scene.presence = scene.accels[0], trend, presence
    calming = 1.0 - lag_share(elapsed, UNREST_TIME)
    scene.unrest = max(abs(scene.lead_accel), scene.unrest * calming * (not new_lead))
    scene.settled += (lead - scene.settled) * (1.0 if new_lead else lag_share(elapsed, NOISE_TIME))
    forgetting = 1.0 if new_lead else lag_share(elapsed, RANGE_TIME)
    scene.lowest = min(scene.lowest + (lead - scene.lowest) * forgetting, scene.settled)
    scene.highest = max(scene.highest + (lead - scene.highest) * forgetting, scene.settled)
    kept = 1.0 - lag_share(elapsed, SWING_TIME)
    scene.rise = scene.rise * kept + max(scene.lead_accel - CALM, 0.0) * elapsed
    scene.fall = scene.fall * kept + max(-scene.lead_accel - CALM, 0.0) * elapsed
    scene.stretch += (relative * STRETCH_TIME - scene.stretch) * lag_share(elapsed, STRETCH_TIME)
    scene.barrier_gap = barrier_gap(scene.smoothed[0], scene.smoothed[0], scene.age, model)[0]
