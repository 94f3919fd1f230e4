"""The filter with failing inputs, and who is driving."""

from itertools import pairwise
from math import inf, isnan, nan

import numpy as np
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


def test_a_ceiling_that_falls_silent_stays_in_force_and_ends_in_a_stop():
    bench = Bench()
    bench.guard.on_ceiling(bench.now, bench.now, -3.0)
    decisions = [bench.step() for _ in range(10)]
    assert {decision.accel for decision in decisions} == {-3.0}
    assert (decisions[0].reason, decisions[-1].reason) == ("ceiling", "stopping: ceiling stale")


def test_an_accelerator_that_is_lost_while_pressed_ends_in_a_stop():
    bench = taken_over(0.0, 1.0)
    bench.guard.on_accelerator(bench.now, True)
    assert [bench.step() for _ in range(7)] == [None] * 7
    assert bench.guard.state is State.ACTIVE
    assert [bench.step() for _ in range(10)][-1] == (-1.5, "stopping: accelerator stale", True)
    bench.guard.on_accelerator(bench.now, True)
    bench.guard.on_accelerator(bench.now, False)
    assert bench.step() is None
    assert bench.guard.clear_fault(bench.now) == ""


def test_a_radar_without_a_status_or_a_stamp_is_called_that():
    empty, unstamped, ancient = Bench(driver=True), Bench(driver=True), Bench(True, now=1.8e9)
    empty.step(status=0)
    unstamped.step(stamps={"radar": 0.0})
    for _ in range(10):
        ancient.step(stamps={"radar": 5.0})
    assert empty.guard.engage(empty.now) == "radar reports no data"
    assert unstamped.guard.engage(unstamped.now) == "radar not stamped"
    assert ancient.guard.engage(ancient.now) == "radar stale"
    assert isnan(unstamped.guard.assess().h)
    assert isnan(ancient.guard.assess().h)


def taken_over(pedal, desired):
    bench = Bench(driver=True)
    for _ in range(20):
        bench.speed += 0.1 * pedal
        bench.step(desired)
    assert bench.guard.engage(bench.now) == ""
    return bench


def test_a_takeover_ramps_up_from_the_drivers_acceleration_and_says_so():
    bench = taken_over(-1.0, 2.0)
    decisions = [bench.step(2.0) for _ in range(13)]
    assert [d.accel for d in decisions] == pytest.approx(
        [*np.arange(-0.75, 2.1, 0.25), 2.0], abs=1e-3
    )
    assert {d.reason for d in decisions if d.accel < 2} == {"ramping up"}
    assert decisions[-1].reason == ""


@pytest.mark.parametrize("pedal", [-1.0, 0.0, 1.0])
@pytest.mark.parametrize("desired", [-2.0, -6.0])
def test_a_takeover_never_holds_back_braking(pedal, desired):
    assert taken_over(pedal, desired).step(desired) == (desired, "", False)


def test_a_driver_who_outdoes_max_accel_needs_more_room_to_engage():
    def refusal(pedal):
        bench = Bench(driver=True, delay=0.6)
        bench.speed, bench.gap = 20 - pedal, 38.0
        for _ in range(10):
            bench.speed += 0.1 * pedal
            bench.step()
        return bench.guard.engage(bench.now)

    assert (refusal(2.0), refusal(5.0)) == ("", "too close to the vehicle ahead")


def test_the_ramp_ends_even_while_the_barrier_holds_the_command_down():
    bench = taken_over(0.0, 2.0)
    bench.gap = 30.0
    assert all(bench.step(2.0, lead_speed=10.0).accel < 0 for _ in range(30))
    assert bench.step(-6.0).accel == -6
    bench.gap = 120.0
    assert bench.step(2.0) == (2.0, "", False)


def test_a_controller_that_dies_while_braking_goes_on_braking():
    bench = Bench()
    bench.step(-4.0)
    assert {bench.step(without="command").accel for _ in range(15)} == {-4.0}


@pytest.mark.parametrize("speed", [-0.5, -1.0, -25.0])
def test_odometry_in_reverse_is_no_standstill(speed):
    bench = Bench()
    bench.speed = 0.0
    bench.step()
    bench.speed = speed
    decisions = [bench.step(2.0) for _ in range(10)]
    assert all(decision.accel <= 0 for decision in decisions)
    assert decisions[-1].reason == "stopping: odometry in reverse"


def test_a_wrong_sign_at_a_crawl_counts_as_forward_motion():
    def barrier(speed):
        bench = Bench()
        bench.speed = speed
        assert bench.step().reason == ""
        return bench.guard.assess().h

    assert barrier(-0.25) == barrier(0.25) < barrier(0.0)


@pytest.mark.parametrize("speed", [0.0, 5.6, 72.0])
def test_a_speed_that_jumps_is_not_believed(speed):
    bench = Bench()
    bench.step()
    bench.speed = speed
    assert bench.step() == (0.0, "bridging: odometry implausible", False)
    bench.speed = 20.0
    assert bench.step() == (1.0, "", False)


def test_an_old_measurement_with_a_fresh_stamp_is_stale():
    bench = Bench()
    assert bench.step(latency=0.5) == (1.0, "", False)
    assert bench.step(latency=0.8) == (0.0, "bridging: radar stale", False)


def test_a_target_beyond_the_radars_range_may_hide_a_stopped_vehicle():
    far, clear = Bench(radar_range=42), Bench(radar_range=42)
    assert far.step().accel == clear.step(status=CLEAR).accel < 0


@pytest.mark.parametrize("silent", ["radar", "odometry"])
def test_before_the_first_readings_it_brakes_fully(silent):
    bench = Bench()
    assert bench.step(without=silent) == (-6.0, f"bridging: {silent} missing", False)
    assert bench.step() == (1.0, "", False)


@pytest.mark.parametrize("by", [0.001, 0.05, 0.3, 5.0])
@pytest.mark.parametrize("gap", [25.0, 40.0, 50.0])
def test_a_step_back_of_the_clock_never_eases_the_brake(by, gap):
    bench = Bench()
    bench.gap = gap
    before = [bench.step(lead_speed=0.0) for _ in range(3)][-1]
    bench.now -= 0.1 + by
    assert bench.step(without="radar").accel <= before.accel < 0


def test_the_barrier_outlasts_a_step_back_of_the_clock():
    bench = Bench()
    bench.gap = 55.0
    assert bench.step(0.0, lead_speed=0.0).accel == 0
    bench.now = 5.0
    assert min(bench.step(without="radar").accel for _ in range(5)) < -3


def test_a_reading_from_before_a_step_of_the_clock_raises_no_level():
    bench = Bench()
    bench.speed, bench.gap = 6.0, 12.0
    bench.step(lead_speed=30.0)
    bench.guard.configure(Settings().updated({"margin": 20}))
    bench.now = 5.0
    bench.step(without="radar")
    assert bench.guard.filter.kept.margin == 2
    bench.step(lead_speed=30.0)
    assert bench.guard.filter.kept.margin > 2


def test_a_reading_from_before_a_step_back_does_not_pass_for_a_new_one():
    bench = Bench()
    bench.step()
    old_stamp, bench.now = bench.now - 0.05, bench.now - 0.15
    assert bench.step(stamps={"radar": old_stamp}).reason == "bridging: radar missing"
    assert [bench.step() for _ in range(3)][-1] == (1.0, "", False)


def test_a_damaged_reading_counts_while_the_new_clock_repeats_the_old_stamps():
    bench = Bench()
    bench.step()
    bench.now -= 0.4
    assert bench.step() == (1.0, "", False)
    assert bench.step(gap=nan) == (0.0, "bridging: radar not finite", False)


def test_after_a_step_forward_the_last_commands_may_still_be_under_way():
    def barrier(step):
        bench = Bench(delay=0.6)
        for accel in [2.0] * 10 + [-6.0]:
            bench.step(accel)
        bench.now += step
        bench.step()
        return bench.guard.assess().h

    assert barrier(5.0) <= barrier(0.0)


def waiting(driver):
    """Engaged, and at rest 5 m behind a stopped lead."""
    bench = Bench(driver=driver)
    bench.speed, bench.gap = 0.0, 5.0
    bench.step(lead_speed=0.0)
    assert bench.guard.engage(bench.now) == ""
    bench.step(0.0, lead_speed=0.0)
    return bench


@pytest.mark.parametrize("instead", [{"status": CLEAR}, {"gap": 40.0, "target_id": 2}])
def test_a_vanished_lead_holds_the_brake_until_the_driver_confirms(instead):
    bench = waiting(driver=True)
    decisions = [bench.step(**instead) for _ in range(300)]
    assert {(d.accel < 0, d.reason) for d in decisions} == {(True, "lead vanished")}
    assert bench.guard.engage(bench.now) == ""
    assert bench.step(**instead) == (1.0, "", False)


def test_without_a_driver_a_vanished_lead_is_waited_for_10_s():
    bench = waiting(driver=False)
    held = [bench.step(status=CLEAR).reason == "lead vanished" for _ in range(120)]
    assert held.index(False) == sum(held) == pytest.approx(100, abs=1)


@pytest.mark.parametrize(("gap", "lead_speed"), [(5.5, 0.0), (14.0, 6.0)])
def test_a_vanished_lead_that_is_seen_again_releases_the_brake(gap, lead_speed):
    bench = waiting(driver=True)
    for _ in range(30):
        bench.step(status=CLEAR)
    assert bench.step(gap=gap, lead_speed=lead_speed) == (1.0, "", False)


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
