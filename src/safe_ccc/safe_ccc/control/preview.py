"""What the senders beyond the lead say about its future. None of it depends on the gains."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from safe_ccc.control.lead import LeadEstimate, track
from safe_ccc.control.standstill import within_reach
from safe_ccc.model.motion import clip, lag_share
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.declaration import LONGEST_LIST

REACH = 35.0  # m beyond the lead within which a sender has its full say
REACH_TIME = 10.0  # s of the traffic's travel that are added to that
FADING = 0.4  # the share of that reach beyond it, over which its say fades to nothing
TREND_TIME = 0.4  # s, the time constant with which a sender's speed is tracked
STRETCH_TIME = 20.0  # s after which a longer chain counts as normal
BLEND_LAGS = 3.0  # time constants in which a change has all but faded


def _places() -> list[float]:
    return [0.0] * LONGEST_LIST


@dataclass(slots=True)
class Preview:
    """The chain in SI units. Each list has one entry for each β, the lead's first."""

    count: int = 0  # of entries; 0 with a clear lane
    speeds: list[float] = field(default_factory=_places)  # continuous when vehicles change
    relative: list[float] = field(default_factory=_places)  # to the lead's, weighed by relevance
    presence: float = 0.0  # from 0 with no relevant sender to 1
    farthest: float = 0.0  # the relative speed of the farthest relevant sender
    trend: float = 0.0  # its acceleration
    stretch: float = 0.0  # m that it has lately gained on the lead
    dip: float = 0.0  # m/s by which it has lately been below the traffic's mean speed
    ids: list[float] = field(default_factory=_places)
    offsets: list[float] = field(default_factory=_places)  # hide a change of vehicle
    tracked: list[float] = field(default_factory=_places)
    accels: list[float] = field(default_factory=_places)
    relevance: list[float] = field(default_factory=_places)


def reach(traffic_speed: float) -> float:
    """How many m beyond the lead a sender may be, and still tell what the lead will soon do."""
    return REACH + REACH_TIME * traffic_speed


def look_ahead(
    preview: Preview,
    elapsed: float,
    lead: LeadEstimate,
    speeds: Sequence[float],
    beyond: Sequence[float],
    ids: Sequence[float],
    count: int,
    settings: Settings,
) -> None:
    """Takes the chain's speeds, distances beyond the lead and IDs, `count` of each.

    The farthest vehicle heard stands in for those that are not.
    """
    fresh, full_say = preview.count != count, reach(lead.mean_speed)
    blend = lag_share(elapsed, settings.policy.blend_time / BLEND_LAGS)
    relative = trend = presence = 0.0
    preview.count, preview.speeds[0] = count, speeds[0]
    for place in range(1, count):
        speed, relevance = speeds[place], 0.0
        if not settings.timing.paper_conventions:
            speed = within_reach(speed, speeds[0])
        if ids[place] != ids[place - 1]:
            relevance = clip(1.0 - (beyond[place] / full_say - 1.0) / FADING, 0.0, 1.0)
        if fresh:
            preview.speeds[place], preview.relevance[place], preview.stretch = speed, relevance, 0.0
        if fresh or ids[place] != preview.ids[place]:
            preview.ids[place], preview.offsets[place] = ids[place], preview.speeds[place] - speed
            preview.tracked[place], preview.accels[place] = speed, 0.0
        preview.offsets[place] -= preview.offsets[place] * blend
        preview.speeds[place] = speed + preview.offsets[place]
        preview.tracked[place], preview.accels[place] = track(
            preview.tracked[place], preview.accels[place], speed, elapsed, TREND_TIME
        )
        # What a sender cannot say about the lead is left to those nearer.
        say = preview.relevance[place] + (relevance - preview.relevance[place]) * blend
        relative += (preview.speeds[place] - lead.speed - relative) * say
        trend += (preview.accels[place] - trend) * say
        presence += (1.0 - presence) * say
        preview.relevance[place], preview.relative[place] = say, relative
    preview.farthest, preview.trend, preview.presence = relative, trend, presence
    forgetting = lag_share(elapsed, STRETCH_TIME)
    preview.stretch += (relative * STRETCH_TIME - preview.stretch) * forgetting
    below = presence * (lead.mean_speed - lead.speed - relative)
    preview.dip = max(preview.dip * (1.0 - forgetting), below)
