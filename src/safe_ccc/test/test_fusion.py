"""Which vehicles the controller follows, and how it changes between them."""

from math import nan, pi

import numpy as np
import pytest

from safe_ccc.control.controller import Controller
from safe_ccc.control.fusion import Fusion, Member
from safe_ccc.parameters.control import FusionParams
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading, V2VSender

LEAD = Member(40.0, 20.0, -1)


def sender(id, distance, speed=20.0, latency=0.0, offset=0.0, heading=0.0):
    return V2VSender(id, latency, distance, offset, heading, speed, nan)


def followed(*batches, now=10.0):
    """The IDs beyond the lead after these messages, which come as (time, senders…)."""
    fusion = Fusion(FusionParams(), 0.05)
    for time, *senders in batches:
        fusion.hear(time, time, senders)
    fusion.age_out(now)
    return [member.id for member in fusion.chain(now, 20.0, LEAD, 4)[1:]]


def test_senders_are_ordered_and_the_lead_is_counted_once():
    assert followed((10, sender(3, 100), sender(1, 44), sender(2, 70))) == [2, 3]


def test_an_unconnected_lead_is_not_mistaken_for_the_next_vehicle():
    assert followed((10, sender(2, 60), sender(3, 90))) == [2, 3]


@pytest.mark.parametrize(
    "stranger",
    [
        sender(9, 80, offset=3.5),
        sender(9, 80, heading=pi),
        sender(9, -30),
        sender(9, 20),  # the radar would see it
        sender(9, 400),  # a platoon of its own
        sender(9, 80, speed=163.82),
        sender(9, 80, speed=nan),
        sender(9, nan),
        sender(9, 80, latency=5),
        sender(9, 80, latency=-5),
    ],
)
def test_the_irrelevant_and_the_implausible_are_left_out(stranger):
    assert followed((10, sender(2, 60), stranger)) == [2]


def test_the_silent_age_out_but_a_parked_cam_sender_does_not():
    assert followed((7.5, sender(2, 60)), (8.9, sender(3, 90))) == [3]


def test_a_new_id_is_the_same_vehicle():
    assert followed((9.9, sender(2, 60)), (10, sender(7, 60.5))) == [7]


def test_an_old_id_does_not_come_back_as_another_vehicle():
    fusion = Fusion(FusionParams(), 0.05)
    fusion.hear(10, 10, [sender(2, 60, speed=25)])
    for time in np.arange(10.1, 11.9, 0.1):
        fusion.hear(time, time, [sender(7, 60)])
        assert [member.id for member in fusion.chain(time, 20.0, LEAD, 4)[1:]] == [7]


def test_old_messages_are_aged_and_never_replace_newer_ones():
    fusion = Fusion(FusionParams(), 0.05)
    fusion.hear(10, 10, [sender(2, 80, speed=10, latency=1), sender(2, 90, speed=12, latency=1.5)])
    fusion.hear(10, 10, [sender(2, 80, speed=40, latency=0.9)])  # no vehicle does that in 0.1 s
    assert fusion.chain(10, 20.0, LEAD, 3)[1] == (70, 10, 2)


def test_ever_new_ids_do_not_pile_up():
    controller = Controller(Settings(), 1.0)
    for index in range(2000):
        now = 1 + 0.1 * index
        controller.on_v2v(now, now, [sender(index, 60)])
        controller.command(now)
    assert controller.fusion.senders <= 21


def commands(situation, seconds=20, change=None):
    """The plain law's commands at a constant 20 m/s, as the radar and senders change."""
    controller, accels = Controller(Settings(), 1.0), []
    for index in range(10 * seconds):
        now = 1 + 0.1 * index
        if change and index == 50:
            controller.configure(controller.settings.updated(change))
        gap, senders = situation(index / 10)
        controller.on_odom(now, now, 20.0)
        controller.on_radar(now, RadarReading(now, 0.0, TARGET if gap else CLEAR, 1, gap, 21.0))
        controller.on_v2v(now, now, senders)
        accels.append(controller.command(now))
    return np.array(accels)


SLOW_CHAIN = [sender(2, 70, speed=19), sender(3, 100, speed=16)]
STEADY_GAP = 5 + 20 / 0.6


@pytest.mark.parametrize(
    ("later", "final"),
    [
        ((STEADY_GAP, SLOW_CHAIN[:1]), 0.8 * -1),  # its weight moves to the one still heard
        ((STEADY_GAP, []), 0.6 * 1),  # plain ACC
        ((0.0, []), 2.0),  # cruising up to the set speed
    ],
)
def test_vehicles_go_without_a_jolt(later, final):
    accel = commands(lambda time: (STEADY_GAP, SLOW_CHAIN) if time < 5 else later)
    assert accel[0] == pytest.approx(0.2 * -1 + 0.6 * -4)
    assert accel[-1] == pytest.approx(final, abs=1e-4)
    assert np.abs(np.diff(accel)).max() < 0.3


@pytest.mark.parametrize(("change", "final"), [({"beta": "0.5,0,0"}, 0.5), ({"v_max": 10}, -3.5)])
def test_new_parameters_blend_in(change, final):
    accel = commands(lambda _: (STEADY_GAP, SLOW_CHAIN), change=change)
    assert accel[-1] == pytest.approx(final, abs=1e-4)
    assert np.abs(np.diff(accel)).max() < 0.3


def test_a_cut_in_is_answered_at_once():
    accel = commands(lambda time: (STEADY_GAP if time < 5 else 15.0, []))
    assert accel[50] == -3.5


def energy(path, **options):
    return run(Options(retune=False, **options).setup(path)).summary["energy_kj_per_kg"]


@pytest.mark.parametrize(
    ("number", "beta"), [(1, "0,0.2,0.6"), (5, None)], ids=["plain", "shipped"]
)
def test_the_saving_survives_a_poor_radio_and_a_dead_one_costs_nothing(michigan, number, beta):
    path = michigan(number)
    acc, ideal = energy(path, beta="0.6"), energy(path, beta=beta)
    lossy = energy(path, beta=beta, set={"v2v_loss": 0.3, "v2v_latency": 0.1})
    assert acc - lossy >= 0.85 * (acc - ideal)
    assert energy(path, beta=beta, set={"v2v_loss": 1}) <= 1.03 * acc
