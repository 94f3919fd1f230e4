"""Whether a scenario passed, failed, or could not have been saved by any controller."""

from math import inf, isfinite
from time import perf_counter
from typing import NamedTuple

from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.outcome import RunLog
from safe_ccc.sim.plant import Plant
from safe_ccc.sim.result import Result
from safe_ccc.sim.scenarios.rules import Rule
from safe_ccc.sim.scenarios.script import Findings, Scenario, safe_start_gap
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
    found = scenario.vehicle_side(scenario, setup.settings).run(log)
    result = Result(setup, log.close(setup.settings.gains.beta, perf_counter() - began))
    return judge(scenario, result, found)


def examine(scenario: Scenario, settings: Settings) -> Findings:
    """Drives a run that is within the promise, and keeps nothing but what went wrong."""
    if scenario.vehicle_side:
        return scenario.vehicle_side(scenario, scenario.settings(settings)).run()
    return _findings(run(scenario.setup(settings)), promised=True)


def judge(scenario: Scenario, result: Result, found: Findings | None = None) -> Verdict:
    """Holds a run against the promise, where it applies, and the scenario's expectations.

    A run that had a referee brings the findings along.
    """
    promised = found is not None or (scenario.surprise is None and _starts_safe(scenario, result))
    found = found or _findings(result, promised)
    faults = [fault for check in scenario.expectations if (fault := check(result))]
    verdict, impact = PASS, result.impact_speed if found.collision else None
    if found.broken:
        faults = [found.summary]
    if found.collision:
        faults = [f"impact at {impact:.1f} m/s"]
    if faults:
        excused = found.collision and not promised
        hopeless = excused and _full_braking_collides(result, scenario.surprise or 0.0)
        verdict = UNAVOIDABLE if hopeless else FAIL
    min_h = found.min_h if isfinite(found.min_h) else None
    name, text = scenario.name, scenario.description
    return Verdict(name, text, verdict, "; ".join(faults), promised, impact, result, min_h)


def _findings(result: Result, promised: bool) -> Findings:
    min_h = result.summary["min_h_m"]
    min_h = inf if min_h is None else min_h
    broken = frozenset([Rule.BARRIER] if promised and not min_h >= 0 else [])
    return Findings(min_h, result.summary["collision"], broken)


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
