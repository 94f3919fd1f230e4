"""The plots of one run, for every page that shows one."""

from itertools import pairwise

import numpy as np

from safe_ccc.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, Key
from safe_ccc.report.timeline import Panel, Series
from safe_ccc.sim.result import Result
from safe_ccc_common.arrays import Array

EGO, ACC, RECORDED = Key("ego", BLUE), Key("ACC", GREY), Key("recorded", GREEN)
DISTANT = ("#1b8a8f", "#6cbf84", "#c9b458", "#c98fb8", "#a9b4e8", "#b5835a", "#8a94a3")
ALERT_KEYS = {
    "take over": Key("take over", "#f2b705", "bar"),
    "collision": Key("collision alert", "#8c1010", "bar"),
}
LIMIT = "#9fd6ad"  # wide and pale, as the ego often drives right on it
NEARLY_ALWAYS = 0.99
AT_THE_LINE = 5.0  # m before a stop line, from which it is drawn as the limit


def traffic_panel(result: Result) -> Panel:
    """The lead, and each vehicle beyond it for as long as the controller follows it."""
    traffic, followed = result.setup.traffic, followed_vehicles(result)
    named = traffic.occupants is None  # else the vehicle in a place changes
    lead = f"vehicle {traffic.ids[0]}, the lead" if named else "the lead"
    lines = [Series(Key(lead, INK), traffic.speed[:, 0])]
    shares = followed.mean(axis=0)
    most = [column for column in np.argsort(-shares[1:], kind="stable") + 1 if shares[column]]
    for column, colour in zip(sorted(most[: len(DISTANT)]), DISTANT, strict=False):
        name = f"vehicle {traffic.ids[column]}, " * named + f"{_ordinal(column + 1)} ahead"
        if shares[column] < NEARLY_ALWAYS:
            name += f" ({max(100 * shares[column], 1):.0f} % of the time)"
        speed = np.where(followed[:, column], traffic.speed[: len(followed), column], np.nan)
        lines.append(Series(Key(name, colour), speed, 1.0))
    return Panel("m/s", lines[::-1])


def followed_vehicles(result: Result) -> np.ndarray:
    """Whether each step follows the vehicle in each column of the traffic.

    The controller counts its places among the vehicles that it hears.
    """
    steps, radio = result.summary["steps"], result.setup.settings.radio
    speed = result.setup.traffic.speed[:steps]
    heard = ~np.isnan(speed) & ~np.isin(np.arange(speed.shape[1]) + 1, radio.v2v_unconnected)
    heard[:, 0] = True  # by radar
    place, followed = heard.cumsum(axis=1), np.zeros_like(heard)
    for (begin, places), (end, _) in pairwise([*result.outcome.followed, (steps, ())]):
        followed[begin:end] = np.isin(place[begin:end], places)
    return followed & heard


def gap_panel(result: Result, acc: Result | None = None, recorded: Result | None = None) -> Panel:
    """The gap and the safe distance in m, beside the others' gaps, with the alerts marked."""
    gap, h = result.trace["gap"], result.trace["h"]
    safe_distance = np.where(np.isfinite(gap), gap, np.nan) - h
    series = [
        Series(Key("closer than safe", RED, "shade"), h < 0),
        Series(Key("safe distance", RED, "dashed"), safe_distance, 1.0),
        *_of_others(acc, recorded, "gap"),
        Series(EGO, gap, 1.5),
        *(Series(key, result.trace["alert"] == alert) for alert, key in ALERT_KEYS.items()),
    ]
    return Panel("gap, m", series)


def speed_panel(result: Result, acc: Result | None = None, recorded: Result | None = None) -> Panel:
    """The ego's and the lead's speed in m/s, beside those of the others that are given."""
    trace = result.trace
    lead = np.where(np.isfinite(trace["gap"]), trace["lead_speed"], np.nan)
    series = [
        Series(Key("speed limit", LIMIT), limit_in_force(result), 5.0),
        Series(Key("lead", INK, "dotted"), lead, 1.0),
        *_of_others(acc, recorded, "speed"),
        Series(EGO, trace["speed"], 1.5),
    ]
    return Panel("speed, m/s", series)


def limit_in_force(result: Result) -> Array:
    """The speed limit in m/s where the ego is at each step; infinite where there is none."""
    position = result.position[:-1]
    limit = np.full(len(position), np.inf)
    for place, speed in sorted(result.setup.limits):
        limit[position >= place - (0.0 if speed else AT_THE_LINE)] = speed
    return limit


def acceleration_panel(result: Result) -> Panel:
    """The desired and the safe acceleration in m/s², shaded where the filter acts."""
    trace = result.trace
    series = [
        Series(Key("the filter acts", ORANGE, "shade"), trace["filter_active"]),
        Series(Key("desired accel.", "#b35f00"), trace["accel_desired"], 1.0),
        Series(Key("safe accel.", BLUE), trace["accel_safe"]),
    ]
    return Panel("accel., m/s²", series, from_zero=False)


def energy_panel(result: Result, acc: Result, recorded: Result | None = None) -> Panel:
    """The energy used so far in kJ/kg, beside the others', with the retunes marked."""
    energy, step = result.trace["energy_kj_per_kg"], result.setup.settings.timing.step
    steps = [round(event.time / step) for event in result.outcome.retunes if event.accepted]
    series = [
        Series(Key("retune", PURPLE, "event"), np.isin(np.arange(len(energy)), steps)),
        *_of_others(acc, recorded, "energy_kj_per_kg"),
        Series(EGO, energy, 1.5),
    ]
    return Panel("kJ/kg", series)


def _ordinal(count: int) -> str:
    last = 0 if 10 < count % 100 < 14 else count % 10
    return str(count) + {1: "st", 2: "nd", 3: "rd"}.get(last, "th")


def _of_others(acc: Result | None, recorded: Result | None, column: str) -> list[Series]:
    others = {RECORDED: recorded, ACC: acc}
    return [Series(key, other.trace[column], 1.0) for key, other in others.items() if other]
