"""The filter in a closed loop: cut-ins, stricter parameters, late steps, grades and ghosts.

The lane and the vehicle, which can roll either way, share no code with the simulator.
"""

from collections import deque
from itertools import cycle, repeat, takewhile
from math import copysign, inf, isnan, nan
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc import Cruise, Lead
from safe_ccc.parameters.safety import Barrier
from safe_ccc.safety.barrier import barrier_value
from safe_ccc.safety.engagement import State
from safe_ccc.safety.identity import is_another_object
from safe_ccc.safety.recovery import FULL, level_of

TICK = 0.01
DELAY = 0.2
GRADES = [(-0.15, {}), (0.15, {}), (-0.15, {"stop_braking": 0.5}), (0.15, {"stop_braking": 0.5})]
GRADES += [(-0.2, {"accel_error": 2}), (0.2, {"accel_error": 2})]


class Moment(NamedTuple):
    gap: float
    speed: float
    lead_speed: float
    position: float
    accel: float
    reason: str

    def h(self, tau=1.0, margin=2.0):
        overrun = max(self.speed - 6 * tau, 0) ** 2 / 12 - self.lead_speed**2 / 16
        return self.gap - margin - self.speed * tau - max(overrun, 0)


class Street:
    """Set `gap` and `lead_speed` between two calls of drive() for a cut-in."""

    def __init__(self, speed, gap=150.0, lead_speed=None, grade=0.0, driver=False, **parameters):
        self.cruise = Cruise(driver=driver, retune=False, set=parameters)
        self.speed, self.gap, self.grade = speed, gap, grade
        self.lead_speed = speed if lead_speed is None else lead_speed
        self.time = self.position = 0.0
        self.pending = deque([0.0 if speed else -2.0] * round(DELAY / TICK))

    def drive(self, seconds, request=0.0, lead_accel=0.0, radar=Lead, periods=None, **inputs):
        """One Moment a step. While nothing is commanded, the driver does as `request` says."""
        moments, end, periods = [], self.time + seconds - 1e-6, periods or repeat(0.1)
        while self.time < end:
            lead = radar(self.gap, self.lead_speed)
            command = self.cruise.step(self.time, self.speed, lead, desired=request, **inputs)
            state = self.gap, self.speed, self.lead_speed, self.position
            moments.append(Moment(*state, command.accel, command.reason))
            for _ in range(round(next(periods) / TICK)):
                self.pending.append(command.accel if command.commanding else request)
                self._move(self.pending.popleft(), lead_accel)
        return moments

    def _move(self, accel, lead_accel):
        free = self.speed + (max(accel, 0) - 9.81 * self.grade) * TICK
        speed = copysign(max(abs(free) + min(accel, 0) * TICK, 0), free)
        lead_speed = max(self.lead_speed + lead_accel * TICK, 0)
        moved = (self.speed + speed) / 2 * TICK
        self.gap += (self.lead_speed + lead_speed) / 2 * TICK - moved
        self.time, self.position = round(self.time + TICK, 6), self.position + moved
        self.speed, self.lead_speed = speed, lead_speed


def hardest(moments):
    return -min(moment.accel for moment in moments)


def after_a_cut_in(speed, gap, faster=0.0, **parameters):
    street = Street(speed, **parameters)
    street.drive(0.5)
    street.gap, street.lead_speed = gap, speed + faster
    return street


@settings(max_examples=15)
@given(st.floats(8, 34), st.floats(0.4, 1.2), st.floats(-1, 4), st.sampled_from([0.0, 2.0]))
def test_a_harmless_cut_in_is_left_gently(speed, headway, faster, request):
    street = after_a_cut_in(speed, 3 + headway * speed, faster)
    moments = street.drive(15, request)
    assert all(m.accel >= -2.5 for m in takewhile(lambda m: m.h() < 0, moments))
    assert moments[-1].h() >= 0


@pytest.mark.parametrize(
    ("gap", "braking", "wait"), [(15, 5, 0), (15, 8, 3), (30, 8, 0), (8, 4, 0)]
)
def test_a_cut_in_that_brakes_is_not_hit(gap, braking, wait):
    street = after_a_cut_in(25, gap)
    moments = street.drive(wait, 2.0) + street.drive(10, 2.0, -braking)
    assert min(moment.gap for moment in moments) >= 2


@pytest.mark.parametrize(("braking", "answer"), [(1.4, (0, 2.5)), (4, (4, 6))])
def test_below_level_1_only_more_than_mild_braking_is_answered_in_half_a_second(braking, answer):
    street = after_a_cut_in(28, 14)
    street.drive(0.1)
    assert answer[0] <= hardest(street.drive(0.6, 0.0, -braking)) <= answer[1]


@pytest.mark.parametrize("change", [{"tau": 2}, {"tau": 5, "gamma": 5}, {"margin": 20}])
@pytest.mark.parametrize("wait", [0, 1])
def test_a_stricter_parameter_keeps_the_old_promise(change, wait):
    street = Street(25, 40)
    street.drive(15, 2.0)
    street.cruise.configure(**change)
    calm = street.drive(wait, 2.0)
    assert all(moment.accel >= -2.5 for moment in calm)
    assert min(moment.h() for moment in calm + street.drive(8, 2.0, -8)) >= 0


def test_a_stricter_parameter_comes_into_force_and_a_milder_one_at_once():
    street = Street(25, 40)
    street.drive(1)
    street.cruise.configure(tau=2, margin=5)
    assert street.drive(20, 2.0)[-1].reason == "barrier"
    assert min(moment.h(tau=2, margin=5) for moment in street.drive(8, 2.0, -8)) >= 0
    street.cruise.configure(tau=1, margin=2)
    assert street.drive(0.1, 1.0)[0].accel == 1


def test_a_jump_too_small_to_notice_costs_the_time_gap_and_not_the_margin():
    street = Street(10, 25)
    street.drive(15, 2.0)
    street.gap -= 3.5
    assert min(moment.gap for moment in street.drive(12, 2.0, -8)) >= 2


def test_a_farther_lead_or_a_clear_lane_takes_nothing_from_the_level():
    street = Street(25, 40)
    street.drive(15, 2.0)
    street.gap += 6
    assert "recovering" not in {moment.reason for moment in street.drive(1, 2.0)}


@pytest.mark.parametrize("speed", [10, 20, 33])
def test_the_accelerator_pauses_and_its_release_drops_back_gently(speed):
    street = Street(speed, 3 * speed + 10, driver=True)
    street.drive(0.5)
    assert street.cruise.engage() == ""
    street.drive(0.5)
    street.cruise.accelerator()
    pressed = street.drive(5)
    assert all(isnan(m.accel) and m.reason == "accelerator pressed" for m in pressed)
    street.gap = 0.7 * speed
    street.drive(0.1)
    street.cruise.accelerator(False)
    released = street.drive(15, 0.5)
    assert 0 < hardest(released[:30]) <= 3
    assert released[-1].h() >= 0
    assert street.cruise.step(street.time, street.speed, None).state is State.ACTIVE


@given(st.floats(0, FULL), st.floats(0, FULL), st.floats(0, 40), st.floats(0, 40), st.floats(1, 12))
def test_a_higher_level_is_a_stricter_barrier(one, other, speed, lead_speed, braking):
    def h(level):
        tau, lead_braking, margin = level_of(level, Barrier(margin=5))
        barrier = Barrier(tau=tau, lead_braking=lead_braking, margin=margin)
        return barrier_value(0.0, speed, lead_speed, braking, barrier)

    assert h(max(one, other)) <= h(min(one, other)) + 1e-9


@pytest.mark.parametrize(
    ("surprise", "change", "elapsed", "another"),
    [
        (-3.9, -2.8, 0.1, False),
        (-4.5, 0, 0.1, True),
        (4.5, 0, 0.1, True),
        (0, -3.2, 0.1, True),
        (-7, -9, 1.0, False),
        (inf, 0, 0.1, True),
        (0, nan, 0.1, True),
    ],
)
def test_another_object_is_one_that_the_last_cannot_have_become(surprise, change, elapsed, another):
    assert is_another_object(surprise, change, elapsed, Barrier()) is another


@pytest.mark.parametrize("driver", [False, True])
@pytest.mark.parametrize("periods", [[0.12], [0.15], [0.1, 0.1, 0.15, 0.05]])
def test_steps_may_be_late_by_period_slack(driver, periods):
    street = Street(30, 90, driver=driver, gap_error=0, lead_speed_error=0)
    street.drive(0.1)
    assert street.cruise.engage() == ""
    moments = street.drive(15, 2.0, periods=cycle(periods))
    moments += street.drive(8, 2.0, -8, periods=cycle(periods))
    assert 0 <= min(moment.h() for moment in moments) < 0.5


def nothing(gap, speed):
    return None


def ghost(at):
    return lambda gap, speed: Lead(at, 0.0)


@pytest.mark.parametrize(("grade", "parameters"), GRADES)
def test_a_stop_after_a_fault_ends_at_rest_on_a_grade(grade, parameters):
    street = Street(10, lead_speed=30, grade=grade, **parameters)
    moments = street.drive(0.1) + street.drive(35, nan)
    assert min(moment.speed for moment in moments) >= -0.1
    assert moments[-1].position == moments[-50].position
    assert hardest(moments) <= 4.5


def test_a_stop_on_a_level_road_stays_gentle():
    street = Street(20, lead_speed=30)
    moments = street.drive(0.1) + street.drive(20, nan)
    assert hardest(moment for moment in moments if moment.speed > 0.3) == 1.5


@pytest.mark.parametrize(("grade", "parameters"), GRADES)
@pytest.mark.parametrize("radar", [nothing, ghost(nan)], ids=["vanished", "lost"])
def test_it_holds_on_a_grade_and_moves_off_without_rolling_back(grade, parameters, radar):
    street = Street(0, 8, grade=grade, **parameters)
    street.drive(1, -3.0)
    assert {moment.position for moment in street.drive(5, 2.0, radar=radar)} == {0}
    moments = street.drive(3, 2.0, lead_accel=2)
    assert min(moment.speed for moment in moments) >= 0
    assert moments[-1].speed > 0


@pytest.mark.parametrize("driver", [False, True])
@pytest.mark.parametrize("frames", [1, 3])
@pytest.mark.parametrize(("gap", "radar"), [(7, Lead), (150, nothing)], ids=["queue", "first"])
def test_a_ghost_does_not_hold_the_brake(driver, frames, gap, radar):
    street = Street(0, gap, driver=driver)
    street.drive(1, -1.0, radar=radar)
    assert street.cruise.engage() == ""
    street.drive(1, -1.0, radar=radar)
    assert all(m.accel < 0 for m in street.drive(frames / 10, 1.0, radar=ghost(1.5)))
    assert street.drive(0.1, 1.0, radar=radar)[0].accel == 1


@pytest.mark.parametrize("first", [Lead, nothing])
def test_a_ghost_does_not_erase_a_lead_that_was_there(first):
    street = Street(0, 7)
    street.drive(1, -1.0)
    street.drive(1, -1.0, radar=first)
    street.drive(0.2, 1.0, radar=ghost(1.5))
    assert {m.reason for m in street.drive(5, 1.0, radar=nothing)} == {"lead vanished"}


def test_something_that_stood_close_by_for_half_a_second_holds_the_brake():
    street = Street(0, 7)
    street.drive(1, -1.0)
    street.drive(0.6, -1.0, radar=ghost(1.5))
    assert {m.reason for m in street.drive(5, 1.0)} == {"lead vanished"}
