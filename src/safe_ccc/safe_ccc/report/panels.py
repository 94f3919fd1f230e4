"""The plots of one run, for every page that shows one."""

import numpy as np

from safe_ccc.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, Key
from safe_ccc.report.timeline import Panel, Series
from safe_ccc.sim.result import Result

EGO, ACC, RECORDED = Key("ego", BLUE), Key("ACC", GREY), Key("recorded", GREEN)
DISTANT = ("#1b8a8f", "#6cbf84", "#c9b458", "#c98fb8", "#a9b4e8")


def traffic_panel(result: Result) -> Panel:
    """The vehicles that the controller listens to."""
    traffic = result.setup.traffic
    used = traffic.ids[: len(result.setup.settings.gains.beta)]
    names = [f"vehicle {used[0]}, the lead", *(f"vehicle {vehicle}" for vehicle in used[1:])]
    if traffic.occupants is not None:
        names = ["the lead", *(f"{count} beyond it" for count in range(1, len(used)))]
    lines = [Series(Key(names[0], INK), traffic.speed[:, 0])]
    for column, name in enumerate(names[1:], 1):
        key = Key(name, DISTANT[(column - 1) % len(DISTANT)])
        lines.append(Series(key, traffic.speed[:, column], 1.0))
    return Panel("m/s", lines[::-1])


def gap_panel(result: Result, acc: Result | None = None, recorded: Result | None = None) -> Panel:
    """The gap and the safe distance in m, beside the gaps of the others that are given."""
    gap, h = result.trace["gap"], result.trace["h"]
    safe_distance = np.where(np.isfinite(gap), gap, np.nan) - h
    series = [
        Series(Key("closer than safe", RED, "shade"), h < 0),
        Series(Key("safe distance", RED, "dashed"), safe_distance, 1.0),
        *_of_others(acc, recorded, "gap"),
        Series(EGO, gap, 1.5),
    ]
    return Panel("gap, m", series)


def speed_panel(result: Result, acc: Result | None = None, recorded: Result | None = None) -> Panel:
    """The ego's and the lead's speed in m/s, beside those of the others that are given."""
    trace = result.trace
    lead = np.where(np.isfinite(trace["gap"]), trace["lead_speed"], np.nan)
    series = [
        Series(Key("lead", INK, "dotted"), lead, 1.0),
        *_of_others(acc, recorded, "speed"),
        Series(EGO, trace["speed"], 1.5),
    ]
    return Panel("speed, m/s", series)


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


def _of_others(acc: Result | None, recorded: Result | None, column: str) -> list[Series]:
    others = {RECORDED: recorded, ACC: acc}
    return [Series(key, other.trace[column], 1.0) for key, other in others.items() if other]
