"""Each estimate and each request of the controller's step, by itself."""

from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.control import following, requests
from safe_ccc.control.grade import GradeEstimate, estimate_grade
from safe_ccc.control.law import Demand
from safe_ccc.control.lead import LeadEstimate, estimate_lead
from safe_ccc.control.preview import Preview
from safe_ccc.control.road_ahead import SpeedLimits
from safe_ccc.control.spacing import barrier_gap
from safe_ccc.control.standstill import held_until, holding
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.condition import filter_model
from safe_ccc_common.signals import SpeedLimit

SETTINGS = Settings()
MODEL = filter_model(SETTINGS, 0.1)
SPEEDS = st.floats(0, 35)


def lead_at(gap, speed, accel=0.0, **more):
    return LeadEstimate(gap, speed, accel, **{"mean_speed": speed, "slowest": speed, **more})


def test_the_tracker_follows_even_braking_with_no_lag_and_forgets_it_for_a_new_lead():
    lead = LeadEstimate()
    for speed in 25 - 0.2 * np.arange(40):
        estimate_lead(lead, 0.1, 50.0, speed, 0.0, False)
    assert (lead.speed, lead.accel) == pytest.approx((speed, -2.0), abs=1e-3)
    estimate_lead(lead, 0.1, 20.0, 9.0, 0.0, True)
    assert (lead.speed, lead.accel) == (9.0, 0.0)


@pytest.mark.parametrize("pull", [-1.4, 0.9])
def test_the_grade_is_learnt_within_seconds_and_only_from_commands(pull):
    grade = GradeEstimate(speed=15.0)
    for index in range(1, 50):
        estimate_grade(grade, 0.1, 15 + 0.1 * pull * index, 0.0, SETTINGS)
    assert grade.accel == pytest.approx(pull, rel=0.03)
    estimate_grade(grade, 0.1, grade.speed + 0.2, np.nan, SETTINGS)
    assert grade.accel == 0


@given(SPEEDS, SPEEDS)
def test_a_set_speed_is_approached_from_either_side_and_never_braked_hard_for(wanted, speed):
    accel = requests.set_speed(wanted, speed)
    assert accel * (wanted - speed) >= 0
    assert accel >= -1


def test_a_limit_is_ignored_then_coasted_to_and_then_braked_for():
    far, near, late = (requests.speed_limit(20.0, d, 25.0, -0.2) for d in (5000, 400, 75))
    assert far > 1
    assert near == -0.2
    assert late == pytest.approx(-(25**2 - 20**2) / 150)


def stop(room, speed, lead, preview=None):
    return requests.stopping(room, speed, 0.0, lead, preview or Preview())


def test_a_stop_is_even_and_does_not_begin_before_it_is_due():
    assert stop(100.0, 20.0, lead_at(105.0, 0.0)) == pytest.approx(-2.0, rel=0.05)
    assert stop(190.0, 8.0, lead_at(195.0, 0.0)) > 0
    assert stop(30.0, 20.0, lead_at(35.0, 20.0)) == inf


def test_only_senders_that_have_been_through_the_dip_excuse_a_braking_lead():
    lead = lead_at(35.0, 15.0, -3.0)
    cruising, recovered = (Preview(presence=1.0, farthest=5.0, dip=dip) for dip in (0.0, 8.0))
    assert stop(30.0, 19.0, lead, cruising) == stop(30.0, 19.0, lead) < -2
    assert stop(30.0, 19.0, lead, recovered) > -1


@given(SPEEDS, SPEEDS)
def test_the_filters_gap_has_the_slopes_that_it_reports(speed, lead_speed):
    speed, lead_speed, step = speed + 0.01, lead_speed + 3, 1e-6
    gap, slope, lead_slope = barrier_gap(speed, lead_speed, 0.0, MODEL)
    faster = barrier_gap(speed + step, lead_speed, 0.0, MODEL)[0]
    ahead = barrier_gap(speed, lead_speed + step, 0.0, MODEL)[0]
    assert ((faster - gap) / step, (ahead - gap) / step) == pytest.approx(
        (slope, lead_slope), abs=1e-3
    )


def test_the_safe_distance_is_restored_gently_and_earlier_behind_a_braking_lead():
    def accel(gap, lead_accel=0.0):
        return requests.safe_distance(0.5, 25.0, 0.2, lead_at(gap, 25.0, lead_accel), 0.0, MODEL)

    assert accel(60.0) > 2
    assert -2 < accel(10.0) < 0
    assert accel(35.0, -3.0) < accel(35.0)


def test_the_radars_range_sets_a_top_speed():
    slow, fast = (requests.radar_range(75.0, speed, 0.0, MODEL) for speed in (15.0, 30.0))
    assert slow > 0 > fast >= -1


def test_eco_keeps_to_the_mean_speed_and_allows_more_gap_in_deep_waves():
    lead = lead_at(40.0, 14.0, mean_speed=8.0)
    assert requests.traffic_speed(5.0, 10.0, lead, Preview()) < 0
    calm, jam = (requests.eco_allowance(lead_at(20, 5.0, wave_depth=d)) for d in (0.0, 0.4))
    assert calm < 8 < 40 < jam < 100


def test_following_brakes_only_for_an_approach_and_not_below_the_leads_recent_speeds():
    assert following.called_for(50.0, 25.0, -0.1, lead_at(90.0, 20.0)) == pytest.approx(-0.25)
    assert following.called_for(-15.0, 20.0, -0.1, lead_at(25.0, 20.0)) == 0
    assert following.called_for(-15.0, 20.0, -0.1, lead_at(25.0, 20.0, slowest=15)) == -0.1


@given(st.floats(-20, 20), st.floats(8, 33))
def test_no_sender_can_do_harm_behind_a_steady_lead(advice, speed):
    def accel(surplus, own):
        lead = lead_at(5 + 1.9 * speed + surplus, speed)
        return following.following(Demand(0.0, advice), surplus, own, -0.1, lead).connected

    assert accel(0.0, speed) > -1.5
    assert accel(0.0, speed - 5.5) >= 0
    assert accel(-0.25 * (5 + 1.9 * speed), speed) <= 0


def test_the_hold_ends_only_when_asked_to_go_with_a_gap_that_has_opened():
    until = held_until(0.0, -0.3, 0.05, lead_at(5.0, 0.0), 5.0)
    assert held_until(until, 1.0, 0.0, lead_at(5.1, 3.0), 5.0) == until > 0
    assert held_until(until, -0.1, 0.0, lead_at(inf, 0.0), 5.0) == until
    assert held_until(until, 0.2, 0.0, lead_at(6.5, 0.2), 5.0) == 0
    assert holding(0.0, 0.1, GradeEstimate(), SETTINGS) < -9.81 * 0.15


def test_an_old_list_of_limits_adds_to_the_last_and_lifts_none():
    limits = SpeedLimits(0.05)
    limits.take(10.0, 10.0, 20.0, [SpeedLimit(-5, 15.0)])
    limits.take(10.1, 3.0, 20.0, [SpeedLimit(-5, inf), SpeedLimit(200, 10.0)])
    road = limits.advance(10.1, 0.1, 20.0)
    assert (road.limit, road.next_limit) == (15.0, 10.0)
    limits.take(10.2, 10.2, 20.0, [])
    assert limits.advance(10.2, 0.1, 20.0).limit == inf
