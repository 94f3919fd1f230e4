"""Cruise on a road with hills, in a vehicle that can roll back, and over whole trips."""

from collections import deque
from math import copysign, inf, nan
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from safe_ccc import Cruise, Lead, Sender, SpeedLimit
from safe_ccc.control.spacing import steady_gap
from safe_ccc.sim.scenarios.script import Car

DT = 0.1


def drive(duration, speed, cars=(), grade=0.0, noise=0.0, inputs=None, cruise=None, **parameters):
    """`cars` are scripts, nearest first. `inputs(time, place, cruise)` gives more for step()."""
    cruise = cruise or Cruise(retune=False, set=parameters)
    slope, random = grade if callable(grade) else lambda _: grade, Random(1)
    start = 9.81 * slope(0) if speed else -3.0
    queue, place, rows = deque([start, start]), 0.0, []
    for time in DT * np.arange(round(duration / DT)):
        ahead = [(where - place, pace) for where, pace in (car.at(time) for car in cars)]
        gap, pace = ahead[0] if ahead else (inf, nan)
        errors = [noise * min(max(random.gauss(0, 1), -3), 3) for _ in "gv"]
        lead = Lead(gap + 1.5 * errors[0], pace + errors[1]) if gap < 200 else None
        senders = [Sender(k, *car) for k, car in enumerate(ahead[1:])]
        more = inputs(time, place, cruise) if inputs else {}
        command = cruise.step(time, speed, lead, senders, **more)
        queue.append(command.accel)
        drag = 0.0147 + 2.75e-4 * speed**2
        force = min(queue.popleft() + drag, 2.0, 4.83 - 0.121 * speed)
        pushed = speed + (max(force, 0) - 9.81 * slope(time)) * DT
        after = copysign(max(abs(pushed) - (drag + max(-force, 0)) * DT, 0), pushed)
        row = time, place, speed, (after - speed) / DT, gap, pace
        rows.append((*row, command.accel, command.source, command.reason))
        place, speed = place + (speed + after) / 2 * DT, after
    names = "time", "place", "speed", "accel", "gap", "lead_speed", "command", "source", "reason"
    run = SimpleNamespace(**dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True)))
    run.rolled_back = (np.maximum.accumulate(run.place) - run.place).max()
    run.jerk = np.abs(np.diff(run.accel))[np.minimum(run.speed[1:], run.speed[:-1]) > 0.4] / DT
    return run


def usual_gap(speed, **parameters):
    settings = Cruise(retune=False, set=parameters).settings
    return steady_gap(speed, settings.gains, settings)


def platoon(knots, senders=0, **parameters):
    gap = usual_gap(knots[0][1], **parameters)
    shifted = [[(time - 1.4 * k, pace) for time, pace in knots] for k in range(senders + 1)]
    return [Car(gap + 38 * k, script) for k, script in enumerate(shifted)]


def a_leads_day(random, duration):
    """Stops, crawls and cruises in any order. The last one lasts long enough to settle."""
    knots = [(10.0, random.uniform(8, 22))]
    while knots[-1][0] < duration:
        time, pace = knots[-1]
        target = random.choice([0, random.uniform(0.3, 2), *(random.uniform(4, 27) for _ in "abc")])
        rate = random.uniform(0.5, 1.1) if target > pace else random.uniform(0.5, 2.6)
        time += abs(target - pace) / rate + DT
        knots += [(time, target), (time + random.uniform(1, 15), target)]
    time, pace = knots[-1]
    return [*knots, (time + abs(pace - 17) + DT, 17.0)]


def broken_rules(seed):
    random = Random(seed)
    senders, noise, steepest = 2 * (seed % 2), 0.1 * (seed % 3 == 1), 0.05 * (seed % 4 >= 2)
    given = {"accel_error": 9.81 * steepest, "style": "eco" if seed % 5 == 4 else "normal"}
    knots = a_leads_day(random, 170)
    duration = knots[-1][0] + 70
    hills = [0, *(random.uniform(-steepest, steepest) for _ in range(12))]

    def grade(time):
        return np.interp(time / 35, range(len(hills)), hills)

    run = drive(duration, knots[0][1], platoon(knots, senders, **given), grade, noise, **given)
    lead_braking = np.r_[np.zeros(120), -np.diff(run.lead_speed) / DT]
    lately = np.lib.stride_tricks.sliding_window_view(lead_braking, 120).max(axis=1)
    gap_error = abs(run.gap[-1] / usual_gap(17, **given) - 1)
    rules = {
        "gap": run.gap.min() > 3.5,
        "braking": (-run.accel <= np.maximum(lately + 0.5, 2.0)).all(),
        "jerk": run.jerk.max() < 3,
        "filter": (run.reason != "").sum() * DT < 2,
        "rolling back": run.rolled_back < 0.15,
        "moving off": not ((run.speed < 0.1) & (run.lead_speed > 3)).any(),
        "settling": given["style"] == "eco" or gap_error <= 0.2,
    }
    return {rule for rule, holds in rules.items() if not holds}


@pytest.mark.parametrize("seed", range(6))
def test_a_whole_trip_keeps_the_rules_at_every_moment(seed):
    assert not broken_rules(seed)


@pytest.mark.long
def test_nine_trips_in_ten_do_and_the_rest_miss_only_in_comfort():
    broken = [broken_rules(seed) for seed in range(40)]
    assert sum(map(bool, broken)) <= 4
    assert set().union(*broken) <= {"braking", "jerk", "settling"}


@pytest.mark.parametrize("grade", [-0.15, 0.08, 0.15])
def test_it_stops_holds_and_moves_off_on_a_steep_hill(grade):
    given = {"accel_error": 9.81 * abs(grade)}
    knots = [(15, 4), (20, 0), (45, 0), (65, 5)]
    run = drive(75, 4, platoon(knots, **given), grade, **given)
    waiting = (run.time > 35) & (run.time < 45)
    assert np.ptp(run.place[waiting]) == 0
    assert set(run.source[waiting]) == {"holding"}
    assert run.rolled_back < 0.15
    assert run.speed[-1] > 4


@pytest.mark.parametrize("grade", [-0.12, 0.12])
def test_it_starts_on_a_hill_that_it_has_never_driven(grade):
    given = {"accel_error": 9.81 * abs(grade)}
    run = drive(25, 0, [Car(6, [(5, 0), (15, 5)])], grade, **given)
    assert run.place[50] == 0
    assert run.rolled_back < 0.15
    assert run.gap.min() > 4
    assert run.speed[-1] > 4


@pytest.mark.parametrize("change", [{"time_gap": 3}, {"tau": 2}], ids=str)
def test_it_drops_back_when_more_room_is_asked_for(change):
    def ask(time, _, cruise):
        if round(time, 1) == 40:
            cruise.configure(**change)
        return {}

    run = drive(100, 20, platoon([(0, 20)]), inputs=ask)
    assert run.gap[-1] == pytest.approx(usual_gap(20, **change), rel=0.1)
    assert run.accel.min() > -3


def test_a_lead_that_brakes_alone_is_not_excused_by_the_senders():
    gap = usual_gap(25)
    cars = [Car(gap, [(5, 25), (17.5, 0)]), Car(gap + 40, [(0, 25)]), Car(gap + 80, [(0, 25)])]
    run = drive(30, 25, cars)
    assert run.accel.min() > -2.8
    assert run.gap[-1] == pytest.approx(5, abs=1)


def signs(*limits, heard_until=inf):
    def inputs(time, place, _):
        known = [SpeedLimit(where - place, limit) for where, limit in limits]
        return {"limits": known if time < heard_until else None}

    return inputs


@pytest.mark.parametrize("law", ["plain", "coasting"])
def test_either_law_stands_at_a_stop_line_until_it_is_lifted(law):
    def light(time, place, _):
        return {"limits": [SpeedLimit(200 - place, 0.0)] * bool(time < 40)}

    run = drive(55, 14, inputs=light, v_max=14, law=law)
    assert 198 < run.place[399] < 200
    assert (run.speed[350:400] == 0).all()
    assert run.accel.min() > -1.2
    assert run.speed[-1] > 12
    assert {"speed limit", "holding", "set speed"} == set(run.source)


def test_it_coasts_to_a_limit_that_coasting_can_reach():
    run = drive(40, 28, inputs=signs((900, 25)), v_max=28)
    assert run.speed[run.place > 900].max() < 25.3
    assert run.accel.min() > -0.4


def test_a_stop_line_that_comes_late_gets_the_braking_that_it_needs():
    run = drive(15, 15, inputs=signs((55, 0.0)), v_max=15)
    assert 53 < run.place[-1] < 55


def test_a_stale_list_lowers_the_speed_but_never_lifts_it():
    zone = (150, 10), (250, inf)
    fresh, stale = (drive(45, 16, inputs=signs(*zone, heard_until=t), v_max=16) for t in (99, 1))
    assert fresh.speed[-1] > 15
    assert stale.place[-1] > 400
    assert stale.speed[stale.place > 150].max() < 10.3


@pytest.mark.parametrize("limit", [SpeedLimit(nan, 20), SpeedLimit(50, nan), SpeedLimit(50, -1)])
def test_a_limit_that_cannot_be_read_forbids_speeding_up(limit):
    run = drive(8, 10, inputs=lambda time, *_: {"limits": [limit] * bool(time < 4)})
    assert run.command[:40].max() <= 1e-9
    assert run.speed[-1] > 12


@pytest.mark.parametrize("law", ["plain", "coasting"])
def test_it_obeys_a_ceiling_and_takes_up_smoothly(law):
    run = drive(12, 20, inputs=lambda time, *_: {"ceiling": -1.5 if time < 5 else None}, law=law)
    assert (run.command[:50] == -1.5).all()
    assert set(run.source[:50]) == {"ceiling"}
    assert np.diff(run.command).max() < 2.6 * DT
    assert run.command[-1] > 1


def test_it_names_a_far_sender_that_it_slows_for():
    gap = usual_gap(22)
    run = drive(12, 22, [Car(gap, [(0, 22)]), Car(gap + 120, [(5, 22), (10, 12)])])
    assert set(run.source[:50]) == {"following"}
    assert run.source[run.accel.argmin()] == "v2v"


def test_eco_absorbs_a_wave_that_the_normal_style_passes_on():
    knots = [(t, 6 + 3 * np.sin(t / 5)) for t in np.arange(0.0, 250)]
    normal, eco = (drive(240, 6, platoon(knots), style=style) for style in ("normal", "eco"))
    assert np.ptp(eco.speed[-600:]) < 0.7 * np.ptp(normal.speed[-600:])
    assert "traffic speed" in eco.source


def test_a_jump_of_the_clock_leaves_no_trace_in_the_gap():
    cruise = Cruise(retune=False)
    for index in range(50):
        cruise.step(-3600 + index * DT, 20.0, Lead(usual_gap(20), 20.0))
    run = drive(60, 20, platoon([(0, 20)]), cruise=cruise)
    assert run.gap[-1] == pytest.approx(usual_gap(20), abs=1)
