"""One seeded run of a campaign: anything goes, as long as the promise's assumptions hold."""

from collections.abc import Mapping
from functools import partial
from random import Random
from typing import cast

from safe_ccc.control.configuration_check import simulated_errors
from safe_ccc.parameters.gains import plain_gains
from safe_ccc.parameters.safety import Barrier, FilterParams, Watchdog
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.scenarios.plan import MORE_FAULTS, Event, Plan, Requests
from safe_ccc.sim.scenarios.real_time_run import RealTimeRun, closest_takeover
from safe_ccc.sim.scenarios.script import Car, Scenario, erratic, safe_start_gap
from safe_ccc_common.declaration import declarations
from safe_ccc_common.parameters import FAULTS

DURATION = 10.0  # s
REAL_TIME_DURATION, LAST_EVENT = 6.0, 4.0  # s; such a run begins where it is hardest
LOCKSTEP_EVERY = 16  # one run in this many is the closed loop with V2V, which takes longer
COVERED_FAULTS = [fault for fault in FAULTS if fault not in ("none", "radar_false_speed")]
LIVE = {
    name: declared.spec
    for group in (Barrier, Watchdog, FilterParams)
    for name, declared in declarations(group).items()
    if declared.spec.live
}


def random_run(index: int, settings: Settings, fixed: Mapping[str, object]) -> Scenario:
    """Run number `index` of the campaign with the settings' seed. `fixed` is not varied."""
    random = Random(f"campaign {settings.injection.seed} {index}")
    count = random.choice([1, 1, 2, 3])
    drawn = {**_vehicle(random), **_sensors(random), **_controller(random, count)}
    if "delay_spread" in fixed:
        drawn["delay"] = max(cast(float, drawn["delay"]), settings.barrier.delay_spread)
    lockstep = (index + 1) % LOCKSTEP_EVERY == 0 or settings.timing.paper_conventions
    if not lockstep:
        delay = settings.vehicle.delay if "delay" in fixed else cast(float, drawn["delay"])
        drawn |= _real_time(random, delay)
    drawn = {**drawn, **fixed, "seed": random.getrandbits(32)}
    settings = settings.updated(drawn)
    # Bounds that are only just large enough test the promise hardest.
    bounds = {
        name: max(e, 0.0) for name, e in simulated_errors(settings).items() if name not in fixed
    }
    drawn, settings = drawn | bounds, settings.updated(bounds)

    top = settings.policy.v_max
    speed = random.uniform(0, top)
    lead_speed = random.choice([speed, speed, 0.0, random.uniform(0, top)])
    plan = None if lockstep else _plan(random, settings, fixed)
    closest = closest_takeover if plan and plan.driver else safe_start_gap
    gap = closest(speed, lead_speed, settings) + random.choice([0, 1, 10]) * random.random()
    cars = [Car(gap, erratic(random, lead_speed, settings.barrier.lead_braking, 0.0, DURATION))]
    # The others only mislead: they are faster than the lead can get, and stay ahead of it.
    cars += [Car(gap + 30 * place, [(0.0, lead_speed + 40)]) for place in range(1, count)]
    side = partial(RealTimeRun, plan) if plan else None
    name, duration = f"campaign_run_{index}", REAL_TIME_DURATION if plan else DURATION
    return Scenario(
        name, _describe(plan, settings), speed, cars, duration, drawn, vehicle_side=side
    )


def _sometimes(random: Random, low: float, high: float) -> float:
    return random.uniform(low, high) if random.random() < 0.5 else 0.0


def _vehicle(random: Random) -> dict[str, object]:
    return {
        "step": random.choices([0.1, 0.05, 0.02], [94, 5, 1])[0],
        "delay": random.choice([0.0, 0.2, 0.6, random.uniform(0, 0.8)]),
        "actuator_lag": _sometimes(random, 0.05, 0.5),
        "brake_buildup": _sometimes(random, 5, 30),
        "grade": _sometimes(random, -0.06, 0.06),
        "resistance_scale": 1 + _sometimes(random, -0.5, 0.5),
    }


def _sensors(random: Random) -> dict[str, object]:
    return {
        "radar_gap_noise": _sometimes(random, 0, 0.5),
        "radar_speed_noise": _sometimes(random, 0, 0.3),
        "radar_latency": _sometimes(random, 0, 0.2),
        "radar_dropout": _sometimes(random, 0, 0.3),
        "radar_dropout_length": random.uniform(0.1, 1),
        "v2v_loss": _sometimes(random, 0, 1),
        "v2v_latency": _sometimes(random, 0, 1),
        "v2v_jitter": _sometimes(random, 0, 0.5),
        "fault": random.choice(["none", "command_full_throttle", random.choice(COVERED_FAULTS)]),
        "fault_start": random.uniform(0.5, 4),
        "fault_duration": random.choice([DURATION, random.uniform(0.1, 3)]),
    }


def _real_time(random: Random, delay: float) -> dict[str, object]:
    return {
        "delay_spread": min(_sometimes(random, 0, 0.1), delay),
        "speed_error": _sometimes(random, 0, 0.3),
        "slope_compensation": random.random() < 0.5,
        "require_override": random.random() < 0.2,
        "require_ceiling": random.random() < 0.1,
        "fault_start": random.choice([0.0, *(random.uniform(0, LAST_EVENT) for _ in range(4))]),
    }


def _plan(random: Random, settings: Settings, fixed: Mapping[str, object]) -> Plan:
    driver, gated = random.random() < 0.7, random.random() < 0.3
    requests = random.choices(list(Requests), [1, 5, 4])[0]
    events = []
    for _ in range(random.choice([0, 0, 1, 2]) * driver):
        event = random.choice([Event.OVERRIDE, Event.ACCELERATOR] * 2 + [Event.DISENGAGE])
        events.append((random.uniform(0, LAST_EVENT), event, random.uniform(0.01, 1)))
    for _ in range(random.choice([0, 0, 0, 1, 1, 2])):
        events.append((random.uniform(0, LAST_EVENT - 1), Event.CUT_IN, random.uniform(0.3, 3)))
    if random.random() < 0.3:
        # A smaller step forward cannot be told from a period that is a little long.
        unseen = settings.timing.step + settings.filter.period_slack
        unseen += settings.watchdog.clock_tolerance
        size = 10 ** random.uniform(-3, 1)
        events.append(
            (
                random.uniform(0, LAST_EVENT),
                Event.CLOCK_STEP,
                random.choice([-size, -size, unseen + size]),
            )
        )
    if gated and random.random() < 0.3:
        events.append((random.uniform(0, LAST_EVENT), Event.FILTER_DIES, random.uniform(0, 0.6)))
    faults = []
    for _ in range(0 if "fault" in fixed else random.choice([0, 1, 1, 2])):
        start = random.uniform(0, LAST_EVENT)
        fault = random.choice([*COVERED_FAULTS, *MORE_FAULTS])
        faults.append((fault, start, start + random.uniform(0.05, 2)))
    kinds = [event for _, event, _ in events]
    ceiling = settings.filter.require_ceiling or random.random() < 0.15
    for fault, drawn in (("ceiling", ceiling), ("accelerator", Event.ACCELERATOR in kinds)):
        if drawn and "fault" not in fixed and random.random() < 0.3:
            start = random.uniform(0, LAST_EVENT)
            faults.append((f"{fault}_silent", start, start + random.uniform(0.05, 3)))
    changes = [
        (random.uniform(0, LAST_EVENT - 1), _live_change(random, fixed))
        for _ in range(random.choice([0, 0, 0, 1, 2]))
    ]
    events.sort(key=lambda event: event[0])
    return Plan(driver, gated, requests, events, faults, ceiling, changes)


def _live_change(random: Random, fixed: Mapping[str, object]) -> dict[str, float]:
    return {
        name: spec.low + (spec.high - spec.low) * random.random() ** 2
        for name, spec in LIVE.items()
        if random.random() < 0.6 and name not in fixed
    }


def _describe(plan: Plan | None, settings: Settings) -> str:
    if plan is None:
        return "A random run."
    parts = [
        f"A random run in real time, {'with' if plan.driver else 'without'} a driver, "
        f"{'with' if plan.gated else 'without'} an output adapter, and with {plan.requests.value}",
        *(
            f"At {time:.2f} s {event.value.replace('some seconds', f'{seconds:.3f} s')}"
            for time, event, seconds in plan.events
        ),
        *["A planner sends a ceiling"] * plan.ceiling,
        *(
            f"At {time:.2f} s {name} is set to {value:.2f}"
            for time, change in plan.changes
            for name, value in change.items()
        ),
        *(f"From {start:.2f} to {end:.2f} s: {fault}" for fault, start, end in plan.faults),
    ]
    if (injected := settings.injection).fault != "none":
        parts.append(f"From {injected.fault_start:.2f} s: {injected.fault}")
    return ". ".join(parts) + "."


def _controller(random: Random, count: int) -> dict[str, object]:
    gains = plain_gains([random.uniform(0, 1) for _ in range(count)])
    return gains._replace(alpha=random.uniform(0.1, 1), kappa=random.uniform(0.4, 1.5))._asdict()
