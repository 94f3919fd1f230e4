"""h ≥ 0 against an opponent that is written here, and shares no code with the simulator's plant."""

from itertools import count
from math import isfinite
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.filter import SafetyFilter
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.script import safe_start_gap
from safe_ccc_common.signals import TARGET, RadarReading

TICK = 0.005
LONG = pytest.mark.long


def lowest_h(seed, believed=None):
    """Continuous time, full throttle asked for, and every error at its bound most of the time."""
    random = Random(seed)

    def maybe(high):
        return random.choice([0.0, random.uniform(0, high)])

    def error(bound):
        return bound * random.choice([1, 1, -1, random.uniform(-1, 1)])

    delay = TICK * random.randrange(0, 140)
    truth = Settings().updated(
        {
            "step": random.choice([0.1, 0.05, 0.02]),
            "delay": delay,
            "delay_spread": random.choice([0.0, TICK * random.randrange(round(delay / TICK) + 1)]),
            "actuator_lag": random.choice([0.0, random.uniform(0.05, 0.5)]),
            "brake_buildup": random.choice([0.0, random.uniform(4, 30)]),
            "max_braking": random.uniform(3, 9),
            "lead_braking": random.uniform(3, 9),
            "tau": random.uniform(0.3, 2),
            "gamma": random.choice([1.8, 5.0]),
            **{
                name: maybe(1)
                for name in ("gap_error", "lead_speed_error", "speed_error", "accel_error")
            },
        }
    )
    vehicle, barrier = truth.vehicle, truth.barrier
    period = round(truth.timing.step / TICK)
    speed, lead_speed = random.uniform(0, 35), random.choice([0, random.uniform(0, 35)])
    position, lead = 0.0, safe_start_gap(speed, lead_speed, truth) + maybe(30)
    guard = SafetyFilter(truth.updated(believed or {}), 1.0)
    commands, past, acting, actuator, lead_accel = [], [], 0.0, 0.0, 0.0
    next_decision, lowest, radar_time = 0, np.inf, 0
    for tick in range(round(10 / TICK)):
        now = 1 + tick * TICK
        past.append((now, lead - position, speed, lead_speed))
        lowest = min(
            lowest, barrier_value(lead - position, speed, lead_speed, vehicle.max_braking, barrier)
        )
        if tick == next_decision:
            next_decision += random.choice([period, period, random.randint(1, period)])
            stamp, _, own, _ = past[max(tick - random.randrange(10), 0)]
            guard.on_odom(now, stamp, own - error(barrier.speed_error))
            radar_time = max(radar_time, tick - random.randrange(30))
            stamp, gap, _, other = past[radar_time]
            gap, other = gap + error(barrier.gap_error), other + error(barrier.lead_speed_error)
            guard.on_radar(now, RadarReading(stamp, 0.0, TARGET, 1, gap, other))
            guard.on_desired(now, now, random.choice([10.0] * 9 + [-6.0]))
            early = random.choice([0.0, barrier.delay_spread])
            commands.append((now + delay - early, guard.decide(now).accel))
        # Commands act in the order sent, so an early one overtakes those before it.
        for index in range(len(commands) - 1, -1, -1):
            if commands[index][0] <= now + 1e-9:
                acting, commands = commands[index][1], commands[index + 1 :]
                break
        target = max(acting, -vehicle.max_braking)
        change = (target - actuator) * (TICK / vehicle.actuator_lag if vehicle.actuator_lag else 1)
        actuator += max(change, -(vehicle.brake_buildup or np.inf) * TICK)
        if random.random() < TICK / 2:
            lead_accel = random.choice([-barrier.lead_braking, -barrier.lead_braking, 0, 2])
        faster = max(speed + (actuator + barrier.accel_error) * TICK, 0)
        lead_faster = max(lead_speed + lead_accel * TICK, 0)
        position, speed = position + (speed + faster) * TICK / 2, faster
        lead, lead_speed = lead + (lead_speed + lead_faster) * TICK / 2, lead_faster
    return lowest


@pytest.mark.parametrize("examples", [50, pytest.param(1000, marks=LONG)])
def test_the_safe_set_is_invariant(examples):
    @settings(max_examples=examples)
    @given(st.integers(0, 10**9))
    def holds(seed):
        assert lowest_h(seed) >= 0

    holds()


@pytest.mark.parametrize(
    "ignored",
    [
        {"delay": 0, "delay_spread": 0},
        {"delay_spread": 0},
        {"actuator_lag": 0},
        {"brake_buildup": 0},
        {"gap_error": 0},
        {"lead_speed_error": 0},
        {"speed_error": 0},
        {"accel_error": 0},
    ],
    ids=lambda ignored: next(iter(ignored)),
)
def test_the_opponent_beats_a_filter_that_ignores_one_bound(ignored):
    assert any(lowest_h(seed, ignored) < 0 for seed in range(600))


anything = st.floats() | st.floats(-50, 200)
readings = st.builds(
    RadarReading, anything, anything, st.integers(0, 3), st.just(0), anything, anything, anything
)


@pytest.mark.parametrize("kind", ["sampled", "paper", "none"])
@given(
    st.lists(
        st.tuples(st.booleans(), anything, anything, readings, anything), min_size=1, max_size=12
    )
)
def test_the_command_is_finite_and_never_above_the_desired_one(kind, inputs):
    guard = SafetyFilter(Settings().updated({"filter": kind}), 1.0)
    for now, (timely, stamp, speed, reading, desired) in zip(count(1.0, 0.1), inputs):
        guard.on_odom(now, now if timely else stamp, speed)
        guard.on_radar(now, reading._replace(stamp=now, latency=0.0) if timely else reading)
        guard.on_desired(now, now, desired)
        accel = guard.decide(now).accel
        guard.assess()
        assert isfinite(accel)
        assert accel <= (
            max(desired, -6 if kind == "sampled" else desired) if isfinite(desired) else 0
        )


@pytest.mark.parametrize(
    ("number", "delay"),
    [
        (1, 0.6),  # it starts unsafe, so it gets every delay
        *(pytest.param(1, delay, marks=LONG) for delay in (0, 0.2)),
        *(
            pytest.param(number, (0, 0.2, 0.6)[(number - 2) % 3], marks=LONG)
            for number in range(2, 8)
        ),
    ],
)
def test_real_traffic_never_leaves_the_safe_set_once_in_it(michigan, clean_openacc, number, delay):
    path = [*map(michigan, range(1, 6)), *clean_openacc][number - 1]
    safe = run(Options(delay=delay, retune=False).setup(path)).trace["h"] >= 0
    assert safe[np.argmax(safe) :].all()
    assert np.argmax(safe) < 100


@pytest.mark.parametrize("number", [2, *(pytest.param(n, marks=LONG) for n in (3, 4, 5))])
def test_safety_is_not_bought_with_distance(michigan, number):
    filtered, free = (
        run(Options(beta="0,0.2,0.6", filter=on).setup(michigan(number))).summary
        for on in (True, False)
    )
    assert free["min_h_m"] < 0 <= filtered["min_h_m"]
    assert filtered["mean_gap_m"] <= free["mean_gap_m"] + 1
