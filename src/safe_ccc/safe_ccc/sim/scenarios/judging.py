"""Whether a scenario passed, failed, or could not have been saved by any controller."""

from math import isfinite
from time import perf_counter
from typing import NamedTuple

from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.outcome import RunLog
from safe_ccc.sim.plant import Plant
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios.script import Scenario, safe_start_gap
from safe_ccc_common.signals import ORIGIN, step_time
from v2v_sim.world.road import Road
from v2v_sim.world.sensors import frames

PASS, FAIL, UNAVOIDABLE = "pass", "fail", "unavoidable"


class Verdict(NamedTuple):
    """How one scenario went. After a collision, the impact speed is in m/s."""

    name: str
    description: str
    verdict: str
    detail: str
    promised: bool  # within the promise's assumptions, so that h ≥ 0 is required
    impact_speed: float | None
    result: Result
    min_h: float | None = None  # m, leaving out the times at which a driver had the vehicle


def play(scenario: Scenario, settings: Settings) -> Verdict:
    """Runs a scenario offline, and judges it."""
    setup = scenario.setup(settings)
    if scenario.vehicle_side is None:
        return judge(scenario, run(setup, disturbance=scenario.disturbance))
    log, began = RunLog(setup.settings.timing.step), perf_counter()
    min_h, collision, broken = scenario.vehicle_side(scenario, setup.settings).run(log)
    result = Result(setup, log.close(setup.settings.gains.beta, perf_counter() - began))
    faults = sorted(rule.value for rule in broken)
    faults += [fault for check in scenario.expectations if (fault := check(result))]
    return Verdict(
        scenario.name,
        scenario.description,
        FAIL if faults else PASS,
        "; ".join(faults),
        True,
        result.impact_speed if collision else None,
        result,
        min_h if isfinite(min_h) else None,
    )


def judge(scenario: Scenario, result: Result) -> Verdict:
    """Holds a run against the promise, where it applies, and the scenario's expectations."""
    figures = result.summary
    promised = scenario.surprise is None and _starts_safe(scenario, result)
    faults = [fault for check in scenario.expectations if (fault := check(result))]
    impact = None
    if figures["collision"]:
        impact = result.impact_speed
        hopeless = not promised and _full_braking_collides(result, scenario.surprise or 0.0)
        verdict, detail = UNAVOIDABLE if hopeless else FAIL, f"impact at {impact:.1f} m/s"
    elif promised and figures["unsafe_time_pct"]:
        verdict, detail = FAIL, f"left the safe set, down to h = {figures['min_h_m']:.3f} m"
    else:
        verdict, detail = FAIL if faults else PASS, "; ".join(faults)
    name, text = scenario.name, scenario.description
    return Verdict(name, text, verdict, detail, promised, impact, result, figures["min_h_m"])


def _starts_safe(scenario: Scenario, result: Result) -> bool:
    lead = scenario.cars[0]
    lead_speed = float(result.setup.traffic.speed[0, 0])
    return lead.start >= safe_start_gap(scenario.speed, lead_speed, result.setup.settings)


def _full_braking_collides(result: Result, surprise: float) -> bool:
    """Repeats the run, but brakes fully from the first step at which the danger is there."""
    setup = result.setup
    settings, step = setup.settings, setup.settings.timing.step
    road = Road(setup.traffic.seat, setup.start_gap, settings.timing.paper_conventions)
    plant = Plant(settings, ORIGIN, setup.traffic.start_speed)
    commands = result.trace["accel_safe"]
    for index, samples in enumerate(frames(setup.traffic)):
        road.update(plant.time, samples)
        lead = road.lead(plant.position)
        if lead and lead.position <= plant.position:
            return True
        as_before = index * step < surprise - 1e-9 and index < len(commands)
        plant.command(plant.time, commands[index] if as_before else -settings.vehicle.max_braking)
        plant.advance(step_time(index + 1, step))
    return False
