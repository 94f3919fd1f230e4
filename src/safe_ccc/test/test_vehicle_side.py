"""The rules of the whole vehicle side: in random runs, in a state machine and behind Autoware."""

import re
from dataclasses import replace
from math import inf, nan
from operator import attrgetter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from safe_ccc.adapters.speedometer import Speedometer
from safe_ccc.model.motion import travel
from safe_ccc.parameters.profiles import share
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety import condition, engagement, filter, gate, step, watchdog
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.condition import worst_barrier
from safe_ccc.safety.engagement import Engagement, State
from safe_ccc.safety.reasons import UNCHANGED
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.autoware import autoware_scenarios
from safe_ccc.sim.scenarios.judging import examine, play
from safe_ccc.sim.scenarios.plan import Event
from safe_ccc.sim.scenarios.random_run import random_run
from safe_ccc.sim.scenarios.real_time_run import closest_takeover
from safe_ccc.sim.scenarios.rig import Rig, Upstream
from safe_ccc.sim.scenarios.rules import Rule
from safe_ccc.sim.scenarios.script import Car, Scenario, safe_start_gap
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading

SETTINGS = Options().settings()
SPEED = 20.0
LONG = pytest.mark.long
SILENT = st.sampled_from([None, "radar", "odometry", "command", "upstream", "ceiling", "pedal"])


class EngagementAndGate(RuleBasedStateMachine):
    """Any order of messages, services, silences, clock steps and a death of the filter."""

    def __init__(self):
        super().__init__()
        self.rig = Rig(SETTINGS.updated({"slope_compensation": False}), actuate=float)
        self.overriding = self.pressed = False
        self.ceiling = None

    @initialize(engaged=st.sampled_from([True, True, False]))
    def start(self, engaged):
        self.cycle(0.1, 150.0, 1.0, None, False)
        if engaged:
            self.engage(at_once=True)
            assert self.rig.adapter.gate.engaged

    @rule(
        elapsed=st.sampled_from([0.1, 0.01, 0.15]),
        gap=st.sampled_from([150.0, inf, 30.0, 5.0]),
        request=st.floats(-8, 3),
        silent=SILENT,
        status_first=st.booleans(),
    )
    def cycle(self, elapsed, gap, request, silent, status_first):
        rig = self.rig
        rig.time, rig.status_first = rig.time + elapsed, status_first
        if silent != "odometry":
            rig.odom(rig.now, SPEED, rig.time)
        if silent != "radar":
            status = TARGET if gap < inf else CLEAR
            rig.radar(RadarReading(rig.now, 0.0, status, 1, gap, SPEED), rig.time)
        if silent != "upstream":
            rig.upstream(Upstream(0.0, SPEED, 0.0))
        if silent != "ceiling" and self.ceiling is not None:
            rig.ceiling(self.ceiling)
        if silent != "pedal":
            rig.accelerator(self.pressed)
        rig.decide() if silent == "command" else rig.request(request)
        rig.watch()

    @rule(silent=SILENT, count=st.integers(3, 10))
    def go_on(self, silent, count):
        for _ in range(count):
            self.cycle(0.1, 150.0, 2.0, silent, False)

    @rule(speed=st.sampled_from([-SPEED, nan, inf, 500.0]))
    def damaged_odometry(self, speed):
        self.rig.odom(self.rig.now, speed, None)
        self.rig.request(2.0)

    @rule(
        field=st.sampled_from(["gap", "lead_speed", "latency"]), value=st.sampled_from([nan, inf])
    )
    def damaged_radar(self, field, value):
        reading = RadarReading(self.rig.now, 0.0, TARGET, 1, 150.0, SPEED)
        self.rig.radar(reading._replace(**{field: value}), None)
        self.rig.request(2.0)

    @rule(request=st.sampled_from([nan, inf, -inf]))
    def damaged_request(self, request):
        self.rig.request(request)

    @rule(accel=st.sampled_from([3.0, 0.5, -2.0, -9.0, nan, inf]))
    def set_the_ceiling(self, accel):
        self.ceiling = accel
        self.rig.ceiling(accel)
        self.rig.request(2.0)

    @rule(pressed=st.booleans())
    def use_the_accelerator(self, pressed):
        rig, self.pressed = self.rig, pressed
        was_active = rig.guard.state is State.ACTIVE
        rig.accelerator(pressed)
        assert rig.guard.engaged or not was_active
        if was_active and rig.alive and not pressed:
            assert rig.guard.commanding

    @rule()
    def lose_the_yaw_rate(self):
        for _ in range(4):
            self.rig.odom(self.rig.now, SPEED, self.rig.time, yaw_rate=nan)
            self.cycle(0.1, 150.0, 1.0, "odometry", False)

    @rule(command=st.sampled_from([Upstream(0.0, -1.0, 0.5), Upstream(nan, SPEED, 0.0)]))
    def odd_upstream(self, command):
        self.rig.upstream(command)

    @rule(reaches_filter=st.booleans(), held=st.booleans())
    def override(self, reaches_filter, held):
        self.rig.override(True, reaches_filter)
        self.overriding |= reaches_filter
        if not held:
            self.release()
        self.rig.upstream(Upstream(0.0, SPEED, 0.0))

    @rule()
    def release(self):
        self.rig.override(False)
        self.overriding = False

    @rule(at_once=st.booleans())
    def engage(self, at_once):
        fault = self.rig.guard.fault
        if self.rig.engage():
            assert not (fault or self.overriding)
        if at_once:
            self.rig.decide()

    @rule()
    def disengage(self):
        self.rig.guard.disengage()
        self.rig.decide()
        assert not (self.rig.alive and self.rig.adapter.gate.engaged)

    @rule()
    def clear_fault(self):
        guard = self.rig.guard
        fault = guard.fault
        if guard.clear_fault(self.rig.now):
            assert guard.state is State.FAULT
        elif fault:
            assert guard.state is State.OFF
        self.rig.decide()

    @rule(by=st.sampled_from([-0.001, -0.04, -0.3, -5.0, 0.3, 5.0]))
    def step_clock(self, by):
        self.rig.step_clock(by)

    @rule(now=st.sampled_from([False, False, True]))
    def kill_filter(self, now):
        self.rig.alive &= not now

    @invariant()
    def no_rule_is_broken(self):
        assert not self.rig.referee.broken

    @invariant()
    def a_fault_never_accelerates(self):
        rig = self.rig
        assert not (rig.guard.fault and rig.decision and rig.decision.accel > 0)


TestEngagementAndGate = EngagementAndGate.TestCase
TestEngagementAndGate.settings = settings(max_examples=60, stateful_step_count=30)


@LONG
def test_engagement_and_gate_in_many_more_orders():
    run_state_machine_as_test(EngagementAndGate, settings=settings(max_examples=1000))


def ramp_both_ways(patch):
    decide = filter.SafetyFilter.decide
    patch.setattr(
        filter.SafetyFilter,
        "decide",
        lambda self, now, request, why: decide(self, now, max(request, self._last_accel - 1), why),
    )


def ignore_the_lag_at_takeover(patch):
    patch.setattr(filter, "start_barrier", lambda state, wait, model: worst_barrier(state, model))


def coast_without_readings(patch):
    patch.setattr(filter.SafetyFilter, "_blind_limit", lambda self: 0.0)


def believe_a_negative_speed(patch):
    patch.setattr(watchdog, "ROLLBACK", inf)
    patch.setattr(watchdog, "SPEED_JUMP", inf)


def ramp_in_silence(patch):
    patch.setattr(engagement, "RAMPING", UNCHANGED)


def leave_the_override_to_the_filter(patch):
    patch.setattr(gate.CommandGate, "on_override", lambda self, now: None)


def ignore_reversing(patch):
    patch.setattr(gate, "REVERSING", -inf)


def trust_a_silent_filter(patch):
    patch.setattr(gate.CommandGate, "_command_problem", lambda self, now: "")


def command_no_speed(patch):
    patch.setattr(Speedometer, "at", lambda self, time: self._pace._replace(speed=0.0, slope=0.0))


def ignore_the_ceiling(patch):
    patch.setattr(filter.SafetyFilter, "on_ceiling", lambda self, now, stamp, accel: None)


def ignore_the_accelerator(patch):
    patch.setattr(filter.SafetyFilter, "is_accelerator_pressed", lambda self, now: False)


def believe_an_old_press(patch):
    patch.setattr(filter.SafetyFilter, "is_accelerator_pressed", lambda self, now: self._pressed)


def pass_on_any_braking(patch):
    guarded = step.guarded
    patch.setattr(step, "guarded", lambda request, *rest: min(request, guarded(request, *rest)))


def claim_no_level(patch):
    patch.setattr(step, "regain", lambda memory, now, model: None)


def only_keep_h_from_falling(patch):
    """The recovery of earlier releases."""
    is_safe = condition.is_safe

    def ends_the_approach(command, state, model, floor):
        if floor < 0:
            closing, room = state.speed - state.lead_speed, state.gap - model.barrier.margin / 2
            if closing > 0 and closing**2 > 2 * max(-command, 0) * room:
                return False
            ahead = state._replace(lead_speed=state.lead_speed + state.steady_speed)
            distance, speed = travel(ahead.speed, command + model.barrier.accel_error, model.period)
            gap = ahead.gap + ahead.lead_speed * model.period - distance
            after = worst_barrier(ahead._replace(gap=gap, speed=speed), model)
            growth = (after - worst_barrier(ahead, model)) / model.period
            if command > -3.5 and growth < min(-model.barrier.gamma * floor, 1.5):
                return False
        return is_safe(command, state, model, floor)

    def guarded(request, state, memory, full, model):
        return condition.filtered(request, state, worst_barrier(state, model), model)

    patch.setattr(condition, "is_safe", ends_the_approach)
    patch.setattr(step, "guarded", guarded)
    patch.setattr(step, "kept_barrier", lambda memory, barrier: barrier)


def is_gated(plan):
    return plan.gated


def has_a_cut_in(plan):
    return not plan.changes and any(event is Event.CUT_IN for _, event, _ in plan.events)


def has_the_accelerator(plan):
    return any(event is Event.ACCELERATOR for _, event, _ in plan.events)


def loses_the_accelerator(plan):
    return any(fault == "accelerator_silent" for fault, _, _ in plan.faults)


@pytest.mark.parametrize(
    ("flaw", "broken", "suits"),
    [
        (only_keep_h_from_falling, Rule.BARRIER, has_a_cut_in),
        (only_keep_h_from_falling, Rule.BARRIER, attrgetter("changes")),
        (claim_no_level, Rule.LEVEL, has_a_cut_in),
        (ignore_the_ceiling, Rule.CEILING, attrgetter("ceiling")),
        (ignore_the_accelerator, Rule.DRIVER, has_the_accelerator),
        (believe_an_old_press, Rule.LOST_PEDAL, loses_the_accelerator),
        (pass_on_any_braking, Rule.TOO_HARD, bool),
        (ramp_both_ways, Rule.REQUEST, bool),
        (ignore_the_lag_at_takeover, Rule.BARRIER, attrgetter("driver")),
        (coast_without_readings, Rule.BARRIER, bool),
        (believe_a_negative_speed, Rule.BAD_INPUT, bool),
        (ramp_in_silence, Rule.REASON, bool),
        (leave_the_override_to_the_filter, Rule.DRIVER, is_gated),
        (ignore_reversing, Rule.REVERSE, is_gated),
        (trust_a_silent_filter, Rule.DEAD_FILTER, is_gated),
        (command_no_speed, Rule.REASON, is_gated),
    ],
)
def test_a_campaign_finds_a_flaw(monkeypatch, flaw, broken, suits):
    """Only the runs that suit a flaw are driven."""
    runs = (random_run(index, SETTINGS, {}) for index in range(2000))
    runs = (run for run in runs if run.vehicle_side and suits(run.vehicle_side.args[0]))
    with monkeypatch.context() as patch:
        flaw(patch)
        found = next(run for run in runs if broken in examine(run, SETTINGS).broken)
    if flaw is not ignore_the_lag_at_takeover:  # which has had a hand in where the run starts
        assert not examine(found, SETTINGS).broken


def test_a_campaign_draws_no_delay_below_a_given_spread():
    options = Options(set={"delay_spread": 0.05})
    runs = [random_run(index, options.settings(), options.chosen()) for index in range(16)]
    assert min(run.parameters["delay"] for run in runs) == 0.05


def test_a_replay_is_the_same_run_with_a_trace():
    for index in range(10):
        scenario = random_run(index, SETTINGS, {})
        verdict = play(scenario, SETTINGS)
        assert verdict.min_h == examine(scenario, SETTINGS).min_h
        assert verdict.result.trace["gap"][0] == scenario.cars[0].start


@pytest.mark.parametrize("blind", [0.0, 0.2, 1.0])
def test_run_15967_of_seed_1223_is_safe_before_its_first_reading(blind):
    """As release 0.1.0 drew it. Its radar's first reading came after 0.2 s."""
    lead = [(0.0, 0.096257709), (2.667758951, 2.350950967), (2.961627822, 0.0)]
    parameters = {
        **{"delay": 0.373563195, "resistance_scale": 0.611559822, "accel_error": 0.176623749},
        **{"radar_gap_noise": 0.1320354, "gap_error": 0.3961062, "radar_latency": 0.100000087},
        **{"radar_speed_noise": 0.03014623, "lead_speed_error": 0.09043869, "seed": 3421780354},
        **{"fault": "radar_silent", "fault_duration": blind},
    }
    scenario = Scenario("15967", "", 3.46103685, [Car(7.203924937, lead)], 10.0, parameters)
    law = Options(beta=[0.32402511]).settings().updated({"alpha": 0.79413107, "kappa": 0.66287732})
    verdict = play(scenario, law)
    assert (verdict.verdict, verdict.promised) == ("pass", True)
    assert verdict.min_h >= 0


@given(st.floats(0, 35), st.floats(0, 35), st.floats(0, 0.8), st.sampled_from([0, 5, 10, 30]))
def test_engage_accepts_no_gap_that_is_not_a_safe_start(speed, lead_speed, lag, buildup):
    slow = Settings().updated({"actuator_lag": lag, "brake_buildup": buildup, "radar_range": 400})
    assert closest_takeover(speed, lead_speed, slow) >= safe_start_gap(speed, lead_speed, slow)


@given(
    st.floats(0, 35),
    st.floats(0, 35),
    st.sampled_from([0.05, 0.2, 0.8]),
    st.sampled_from([3, 10, 1000]),
    st.sampled_from([0, 0.2, 1]),
)
def test_full_braking_keeps_h_from_the_closest_takeover(speed, lead_speed, lag, buildup, error):
    """In continuous time, with the driver at full throttle until the first command acts."""
    exact = {"gap_error": 0, "lead_speed_error": 0, "radar_range": 400, "accel_error": error}
    slow = Settings().updated({"actuator_lag": lag, "brake_buildup": buildup, **exact})
    gap, actuator, tick = closest_takeover(speed, lead_speed, slow), 2.0, 0.005
    for index in range(700):
        assert barrier_value(gap, speed, lead_speed, 6 - error, slow.barrier) >= 0
        before = lead_speed - speed
        speed = max(speed + (actuator + error) * tick, 0)
        lead_speed = max(lead_speed - 8 * tick, 0)
        gap += (before + lead_speed - speed) / 2 * tick
        if (index + 1) * tick >= 0.35:  # a period with its slack, and the delay
            actuator += max((-6 - actuator) / lag, -buildup) * tick


def test_a_sluggish_vehicle_needs_40_m_to_start_at_25_m_s():
    slow = Settings().updated({"actuator_lag": 0.4, "brake_buildup": 10})
    assert safe_start_gap(25, 25, slow) == pytest.approx(40.5, abs=0.1)
    assert closest_takeover(25, 25, slow) < 2.5 * 25


def test_the_hazards_name_tests_that_exist(repository):
    named = re.findall(r"`(test_\w+)`", (repository / "docs/safety.md").read_text("utf-8"))
    code = "".join(file.read_text("utf-8") for file in repository.glob("src/*/test/test_*.py"))
    assert named
    assert [name for name in named if f"def {name}(" not in code] == []


def behind_autoware(speed=None, **changes):
    chosen = Options(config=share() / "config/autoware.yaml", set=changes).settings()
    return chosen, list(autoware_scenarios(chosen, speed or chosen.policy.v_max))


@pytest.mark.parametrize("speed", [None, *(pytest.param(v, marks=LONG) for v in (2, 8, 22, 30))])
def test_the_autoware_configuration_keeps_the_promise(speed):
    chosen, scenarios = behind_autoware(speed)
    found = {scenario.name: examine(scenario, chosen) for scenario in scenarios}
    assert {name: each for name, each in found.items() if each.broken} == {}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("lead_brakes_level", {"max_braking": 6, "brake_buildup": 0, "accel_error": 0}),
        ("stopped_ahead_level", {"radar_range": 200}),
        ("detector_dies_level", {"detector_timeout": 0}),
        ("stopped_ahead_down", {"accel_error": 0}),
    ],
)
def test_each_part_of_the_autoware_configuration_is_needed(name, changes):
    chosen, scenarios = behind_autoware(**changes)
    (scenario,) = (each for each in scenarios if each.name == f"autoware_{name}")
    assert Rule.BARRIER in examine(scenario, chosen).broken


def test_the_autoware_configuration_reaches_its_set_speed_on_a_clear_road():
    chosen, scenarios = behind_autoware()
    empty = replace(scenarios[0], speed=10.0, cars=[Car(1000.0, [(0.0, 30.0)])])
    assert play(empty, chosen).result.trace["speed"][-1] > chosen.policy.v_max


def test_a_step_of_the_clock_does_not_pass_for_room_to_engage():
    """It would credit a faster lead with travel that it never made."""
    guard = Engagement(Settings().updated({"tau": 4.0, "delay": 0.0}), 10.0, 0.1)
    for now in (10.0, 10.1):
        guard.step(now, 4.0, RadarReading(now, 0.0, TARGET, 1, 17.0, 25.0), 0.0)
    assert guard.engage(10.1) == guard.engage(10.33) == "too close to the vehicle ahead"
