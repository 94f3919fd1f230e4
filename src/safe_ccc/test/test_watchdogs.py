"""The filter with failing inputs, and who is driving."""

from itertools import pairwise
from math import inf, nan

import pytest

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.engagement import Engagement, State
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading


class Bench:
    """Feeds a filter good inputs at 10 Hz, except for those that a test replaces."""

    def __init__(self, driver=False, now=100.0, **parameters):
        self.now, self.speed, self.gap = now, 20.0, 120.0
        self.guard = Engagement(Settings().updated(parameters), now, driver=driver)

    def step(self, desired=1.0, without=None, stamps=(), **radar):
        self.now += 0.1
        now, stamps = self.now, dict(stamps)
        reading = RadarReading(stamps.get("radar", now), 0.0, TARGET, 1, self.gap, 20.0)
        if without != "odometry":
            self.guard.on_odom(now, stamps.get("odometry", now), self.speed)
        if without != "radar":
            self.guard.filter.on_radar(now, reading._replace(**radar))
        if without != "command":
            self.guard.filter.on_desired(now, stamps.get("command", now), desired)
        return self.guard.decide(now)


@pytest.mark.parametrize("silent", ["radar", "odometry", "command"])
def test_silence_is_bridged_and_then_ends_in_a_gentle_stop(silent):
    bench = Bench()
    bench.gap = 180.0
    assert bench.step() == (1.0, "", False)
    decisions = [bench.step(without=silent) for _ in range(15)]
    assert [d.reason for d in decisions[:8]] == [
        *[""] * 2,
        *[f"bridging: {silent} stale"] * 5,
        f"stopping: {silent} stale",
    ]
    assert all(decision.accel <= 0 for decision in decisions[2:])
    assert all(a.accel - b.accel <= 0.2501 for a, b in pairwise(decisions[2:]))
    assert decisions[-1].accel == -1.5


@pytest.mark.parametrize("name", ["radar", "odometry", "command"])
def test_a_stamp_in_the_future_forbids_accelerating_at_once(name):
    bench = Bench()
    bench.step()
    assert bench.step(stamps={name: bench.now + 60}) == (
        0.0,
        f"bridging: {name} stamped in the future",
        False,
    )
    assert bench.step() == (1.0, "", False)


@pytest.mark.parametrize("bad", [nan, inf, -inf])
@pytest.mark.parametrize("field", ["gap", "lead_speed", "latency", "desired", "speed"])
def test_a_non_finite_value_forbids_accelerating_at_once(field, bad):
    bench = Bench()
    bench.step()
    if field == "speed":
        bench.speed = bad
    decision = bench.step(**{field: bad} if field != "speed" else {})
    assert decision.accel == 0
    assert decision.reason.startswith("bridging")


def test_seeing_nothing_is_not_silence():
    clear, silent = Bench(), Bench()
    for _ in range(20):
        seen, unseen = (
            clear.step(status=CLEAR, gap=nan, lead_speed=nan),
            silent.step(without="radar"),
        )
    assert seen == (1.0, "", False)
    assert unseen.accel < 0
    assert unseen.reason == "stopping: radar missing"


def test_a_short_radar_limits_the_speed_on_a_clear_road(chain):
    result = run(
        Options(set={"radar_range": 60}, retune=False).setup(
            chain(35, start_speed=10, start_gap=500)
        )
    )
    speed = result.trace["speed"].max()
    assert speed > 15
    assert speed + (speed - 6) ** 2 / 12 + 2 < 60


def test_a_clock_that_jumps_back_starts_afresh():
    bench = Bench()
    bench.step()
    bench.now = 5.0
    assert bench.step(without="radar") == (0.0, "bridging: radar missing", False)
    assert bench.step() == (1.0, "", False)


def test_memory_stays_bounded_with_dead_odometry():
    bench = Bench()
    bench.step()
    for _ in range(500):
        decision = bench.step(without="odometry")
    assert decision.accel < 0
    memory = bench.guard.filter._memory
    assert memory.newest - memory.oldest < 30


def test_it_starts_disengaged_and_engages_only_when_all_is_well():
    bench = Bench(driver=True)
    assert bench.guard.engage(bench.now) == "radar missing"
    bench.gap = 20.0
    assert bench.step() is None
    assert bench.guard.engage(bench.now) == "too close to the vehicle ahead"
    bench.gap = 120.0
    bench.step()
    bench.guard.on_override(bench.now, True)
    assert bench.guard.engage(bench.now) == "the driver is overriding"
    bench.guard.on_override(bench.now, False)
    assert bench.guard.engage(bench.now) == ""
    assert bench.guard.state is State.ACTIVE


def test_a_required_override_signal_is_watched_like_any_input():
    bench = Bench(driver=True, require_override=True)
    bench.gap = 180.0
    bench.step()
    assert bench.guard.engage(bench.now) == "override missing"
    for _ in range(10):
        bench.guard.on_override(bench.now, False)
        assert bench.guard.engage(bench.now) == ""
        decision = bench.step()
    assert decision == (1.0, "", False)
    decisions = [bench.step() for _ in range(15)]
    assert decisions[1] == (0.0, "bridging: override stale", False)
    assert all(decision.accel <= 0 for decision in decisions[1:])
    assert decisions[-1] == (-1.5, "stopping: override stale", True)
    assert bench.guard.clear_fault(bench.now) == "override stale"
    bench.guard.on_override(bench.now, False)
    assert bench.guard.clear_fault(bench.now) == ""


def test_a_simulation_needs_no_override_signal():
    bench = Bench(require_override=True)
    assert {bench.step() for _ in range(15)} == {(1.0, "", False)}


@pytest.mark.parametrize(("pedal", "desired"), [(-1.0, 2.0), (1.0, -2.0)])
def test_a_takeover_ramps_from_the_drivers_acceleration(pedal, desired):
    bench = Bench(driver=True)
    for _ in range(20):
        bench.speed += 0.1 * pedal
        bench.step(desired)
    assert bench.guard.engage(bench.now) == ""
    commands = [pedal, *(bench.step(desired).accel for _ in range(15))]
    assert max(abs(a - b) for a, b in pairwise(commands)) < 0.26
    assert commands[-1] == desired


def test_braking_from_before_a_disengagement_is_not_counted_on():
    def limit_after(disengaging):
        bench = Bench(driver=True, delay=0.6)
        bench.step()
        bench.guard.engage(bench.now)
        for _ in range(40):
            bench.step(-6.0)
        bench.gap = 50.0
        bench.step(-6.0)
        if disengaging:
            bench.guard.disengage()
            assert bench.guard.engage(bench.now) == ""
        bench.step(-6.0)
        return bench.guard.filter.assess().h

    assert limit_after(disengaging=True) < limit_after(disengaging=False) - 5


def test_a_fault_stays_until_it_is_cleared():
    bench = Bench(driver=True)
    bench.step()
    bench.guard.engage(bench.now)
    for _ in range(10):
        bench.step(without="radar")
    assert bench.guard.clear_fault(bench.now) == "radar stale"
    for _ in range(10):
        decision = bench.step()
    assert (decision.accel, decision.reason) == (
        pytest.approx(-1.5, abs=0.1),
        "stopping: radar stale",
    )
    bench.guard.on_override(bench.now, True)
    assert bench.step() is None
    bench.guard.on_override(bench.now, False)
    assert bench.guard.state is State.FAULT
    assert bench.guard.engage(bench.now).startswith("clear the fault first")
    assert bench.guard.clear_fault(bench.now) == ""
    assert bench.guard.state is State.OFF
