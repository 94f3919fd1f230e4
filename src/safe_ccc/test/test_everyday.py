import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import safe_ccc
from safe_ccc.parameters.profiles import share
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.allowances import Allowances
from safe_ccc.sim.scenarios.everyday import FAMILIES, everyday
from safe_ccc.sim.scenarios.judging import play
from safe_ccc_common.signals import CLEAR

VEHICLES = {
    "default": {},
    "realistic": {"config": share() / "config/realistic.yaml"},
    "truck": {"profile": "truck"},
}
# test_scenarios.py drives every usual case. A row of followers is too costly to draw again here.
ALONE = [name for name in FAMILIES if not name.startswith(("wave", "slowdown"))]


def verdict(name, **options):
    chosen = Options(**options).settings()
    return play(FAMILIES[name].member(name, chosen), chosen)


def sensed_in(name):
    """What Cruise is given at each step of a case."""
    chosen, seen = Options().settings(), []
    case = FAMILIES[name].member(name, chosen)

    def watch(*inputs):
        seen.append(case.disturbance(*inputs))
        return seen[-1]

    run(case.setup(chosen), disturbance=watch)
    return seen


@settings(max_examples=10, phases=[Phase.generate])
@given(st.sampled_from(ALONE), st.sampled_from(list(VEHICLES)), st.integers(1, 10**6))
def test_the_limits_hold_for_the_whole_family(name, vehicle, seed):
    judged = verdict(name, seed=seed, **VEHICLES[vehicle])
    assert judged.verdict == "pass", f"{judged.description} {judged.detail}"


@pytest.mark.parametrize(
    ("name", "beta", "fault"),
    [
        ("slower_car", "0.6", "jerk"),
        ("queue", "0.6", "braking"),
        ("set_speed", "0.6", "braking"),
        ("far_cars_go", "0,0.2,0.6", "gap lost"),
        ("slow_senders", "0,0.5,1.5", "added RMS jerk"),
        ("wave_v2v", "0.1", "the fourth's wave"),
    ],
)
def test_the_limits_catch_the_plain_law(name, beta, fault):
    judged = verdict(name, beta=beta)
    assert judged.verdict == "fail"
    assert fault in judged.detail


def test_the_disturbances_reach_cruise():
    assert [s.radar.target_id for s in sensed_in("track_id")[:7]] == [0, 0, 0, 1, 1, 1, 0]
    assert sum(s.radar.status == CLEAR for s in sensed_in("lost_lead")) == 35
    assert [i for i, s in enumerate(sensed_in("slow_senders")[:25]) if s.senders] == [0, 10, 20]
    offsets = sorted(sender.lateral_offset for sender in sensed_in("parked_car")[0].senders)
    assert offsets == pytest.approx([-1.6, 0])


def test_the_seed_draws_every_case_anew_and_repeatably():
    def described(seed):
        return [case.description for case in everyday(Options(seed=seed).settings())]

    assert described(1) == described(1)
    assert len({*described(0), *described(1), *described(2)}) == 3 * len(FAMILIES)


def test_only_a_worse_vehicle_gets_allowances():
    def terms(vehicle):
        allow = Allowances(Options(**VEHICLES[vehicle]).settings())
        return allow.lateness, allow.gap_noise, allow.stray_braking(0), allow.extra_gap(20, 20) > 0

    assert terms("default") == (0, 0, 0, False)
    assert terms("realistic") == pytest.approx((0.25, 0.45, 0.302, True), abs=1e-3)
    assert terms("truck") == pytest.approx((0.4, 0, 0, True))


def test_they_are_scenarios_like_any_other(cli):
    listed = cli.json("scenarios", "everyday_*", "--list")
    assert "At most: braking 1 m/s²" in listed["everyday_set_speed"]
    assert "run only offline" in cli.error("scenarios", "everyday_set_speed", "--graph")
    judged = safe_ccc.run_scenarios("everyday_set_speed")
    assert judged.verdicts[0].result.trace["speed"][-1] == pytest.approx(20, abs=0.3)
    assert "everyday_set_speed" in judged.html()
