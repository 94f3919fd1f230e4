"""The request for following: the coasting law, within what the road and V2V may ask of us.

The bounds hold however the gains are tuned. All accelerations are in m/s².
"""

from safe_ccc.control.law import Demand
from safe_ccc.control.lead import LeadEstimate, wave_height
from safe_ccc.control.requests import SHORTEST_APPROACH, even_braking, towards, unhurried, when_due
from safe_ccc.control.standstill import STOPPED
from safe_ccc.model.motion import clip

GAP_RATE = 0.12  # m/s by which our speed may differ from the lead's, for each m of gap to make good

V2V_BRAKING = 1.4  # m/s² that far vehicles may ask for, unless the lead brakes harder
V2V_DEFICIT = 5.0  # m/s by which they may make us slower than the lead
V2V_LONGEST = 2.5  # s of the lead's travel by which they may lengthen the gap
V2V_SHORTEST = 0.87  # share of the steady gap to which they may shorten it, behind a calm lead
V2V_TRUST = 0.5  # share of a wave's height by which they may make us faster than that allows


def called_for(
    surplus: float, speed: float, coasting: float, lead: LeadEstimate, eco: bool = False
) -> float:
    """The hardest that following may brake. `surplus` is the gap in m beyond the steady one.

    That is the even rate that ends at the steady gap, and never to below the lead's recent speeds,
    so a wave does not leave us deeper than it came. What it takes from the gap comes back slowly.
    """
    closing = max(speed - lead.speed, 0.0)
    even = even_braking(closing, 0.0, max(surplus, SHORTEST_APPROACH * closing))
    trough = towards(lead.slowest, speed)
    # Behind a standing lead it rolls on until the stop is due. Eco would rather take its time.
    approach = when_due(even) if lead.speed < STOPPED and not eco else -even
    return max(min(approach, coasting), trough, unhurried(lead))


def following(
    demand: Demand,
    surplus: float,
    speed: float,
    coasting: float,
    lead: LeadEstimate,
    eco: bool = False,
) -> Demand:
    """The law by radar alone, and with as much of V2V's advice as a wrong sender cannot spoil."""
    hardest = called_for(surplus, speed, coasting, lead, eco)
    radar, advice = max(demand.radar, hardest), demand.connected - demand.radar
    if advice == 0.0:
        return Demand(radar, radar)
    slowest = lead.speed - min(V2V_DEFICIT, GAP_RATE * (V2V_LONGEST * lead.speed - surplus))
    above_shortest = lead.gap - V2V_SHORTEST * (lead.gap - surplus)
    fastest = lead.speed + GAP_RATE * above_shortest + V2V_TRUST * wave_height(lead)
    lowest = max(
        hardest + min(advice, 0.0),
        min(lead.accel, -V2V_BRAKING),
        min(lead.accel, 0.0) + towards(slowest, speed),
    )
    highest = towards(fastest, speed)
    return Demand(radar, clip(demand.connected, min(lowest, radar), max(highest, radar)))
