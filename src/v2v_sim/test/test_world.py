"""The road, and sensors that misbehave as they are told to."""

from itertools import groupby, pairwise
from math import nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc_common.cut_in import entry_gap
from safe_ccc_common.declaration import changed
from safe_ccc_common.parameters import FaultInjection, RadarParams, RadarReach, RadioParams, Timing
from safe_ccc_common.signals import CLEAR, NO_DATA, TARGET, step_time
from v2v_sim.recordings.recording import REPLACED
from v2v_sim.world.sensors import Sensors, WorldSettings
from v2v_sim.world.signals import TrafficVehicle


def sense(steps=100, gaps=(nan, 20.0, 20.0), **parameters):
    """Three vehicles at 20 m/s, the nearest 40 m ahead of an ego at the same speed."""
    groups = Timing(), RadarReach(), RadarParams(), RadioParams(), FaultInjection()
    sensors = Sensors(WorldSettings(*(changed(group, parameters) for group in groups)), 4, 40.0)
    cars = [TrafficVehicle(k + 1, 20.0, 0.0, gap, nan, 0.0) for k, gap in enumerate(gaps)]
    return [sensors.sense(step_time(k, 0.1), 2.0 * k, cars) for k in range(steps)]


def heard(sensed):
    return [sender for step in sensed for sender in step.senders]


def test_ideal_sensors_tell_the_truth():
    last = sense()[-1]
    assert (last.radar.status, last.radar.gap, last.true_gap) == (
        TARGET,
        pytest.approx(40),
        last.radar.gap,
    )
    assert [sender.distance for sender in last.senders] == pytest.approx([40, 64.8, 89.6])


def test_vehicles_stay_in_order_whatever_gaps_were_recorded():
    distances = [sender.distance for sender in sense(gaps=(nan, -9.0, nan))[0].senders]
    assert all(far - near > 4.8 for near, far in pairwise(distances))


def test_the_radar_has_a_range_and_a_latency():
    assert {step.radar.status for step in sense(radar_range=30)} == {CLEAR}
    late = sense(radar_latency=0.2)
    assert {step.radar.status for step in late} == {TARGET}
    assert [step.radar.latency for step in late[:4]] == pytest.approx([0, 0.1, 0.2, 0.2])


def test_noise_is_seeded_and_bounded():
    def errors(seed):
        return np.array(
            [s.radar.gap - s.true_gap for s in sense(5000, radar_gap_noise=0.5, seed=seed)]
        )

    assert errors(1).std() == pytest.approx(0.5, rel=0.05)
    assert np.abs(errors(1)).max() == pytest.approx(1.5)
    assert (errors(1) == errors(1)).all()
    assert (errors(1) != errors(2)).any()


def test_losses_have_their_share_and_come_in_bursts():
    sensed = sense(20_000, v2v_loss=0.3, v2v_loss_length=0.8, radar_dropout=0.1)
    lost = [all(sender.id != 1 for sender in step.senders) for step in sensed]
    bursts = [len(list(run)) for missing, run in groupby(lost) if missing]
    assert np.mean(lost) == pytest.approx(0.3, abs=0.03)
    assert np.mean(bursts) == pytest.approx(8, rel=0.15)
    assert np.mean([step.radar.status == NO_DATA for step in sensed]) == pytest.approx(
        0.1, abs=0.01
    )


def test_messages_come_late_shuffled_and_doubled():
    sensed = sense(v2v_latency=0.1, v2v_jitter=0.5, v2v_duplicates=0.5)
    sent = [
        round(k - 10 * s.latency)
        for k, step in enumerate(sensed)
        for s in step.senders
        if s.id == 1
    ]
    assert min(sender.latency for sender in heard(sensed)) > 0.099
    assert sent != sorted(sent)
    assert len(sent) > 1.3 * len(set(sent))


def test_only_some_vehicles_are_heard():
    assert {sender.id for sender in heard(sense(v2v_unconnected="2"))} == {1, 3}
    assert {sender.id for sender in heard(sense(v2v_range=70))} == {2, 3}


def test_ids_change_and_positions_drift():
    assert len({sender.id for sender in heard(sense(v2v_id_lifetime=2))}) >= 15
    offsets = [sender.lateral_offset for sender in heard(sense(5000, v2v_position_noise=1))]
    assert np.std(offsets) == pytest.approx(1, rel=0.25)


def test_bystanders_are_beside_oncoming_and_behind():
    beside, oncoming, behind = sense(v2v_bystanders=3)[0].senders[3:]
    assert (beside.lateral_offset, beside.heading) == (3.5, 0)
    assert oncoming.heading == np.pi
    assert behind.distance < 0


def cut_in(ego_speed, **parameters):
    """The recorded car does 20 m/s, 60 m behind vehicle 1. After 10 s, 2 cuts in at 25 m."""
    groups = Timing(), RadarReach(), RadarParams(), RadioParams(), FaultInjection()
    sensors = Sensors(WorldSettings(*(changed(group, parameters) for group in groups)), 3, 60.0)
    before, after = [(1, nan), (REPLACED, 60.0)], [(1, nan), (2, 30.2), (REPLACED, 25.0)]
    for k in range(101):
        listed = after if k == 100 else before
        cars = [TrafficVehicle(number, 20.0, 0.0, gap, nan, 0.0) for number, gap in listed]
        sensed = sensors.sense(step_time(k, 0.1), ego_speed * k / 10, cars)
    return sensed


@pytest.mark.parametrize(("ego_speed", "gap"), [(18, 45), (20, 25), (23, 25), (30, 33.5)])
def test_a_vehicle_cuts_in_where_it_did_but_no_closer_to_the_ego(ego_speed, gap):
    sensed = cut_in(ego_speed)
    assert (sensed.radar.target_id, sensed.true_gap) == (2, pytest.approx(gap))
    assert [sender.distance for sender in sensed.senders] == pytest.approx([gap, gap + 35])


def test_unconnected_vehicles_are_counted_from_the_present_lead():
    assert [sender.id for sender in cut_in(20, v2v_unconnected="1").senders] == [1]


SPEEDS = st.floats(0, 40)


@given(st.floats(-500, 500), SPEEDS, SPEEDS, st.floats(2, 200), SPEEDS)
def test_a_cut_in_is_never_moved_back_and_is_as_recorded_for_the_same_drive(
    gap, speed, lead_speed, recorded_gap, recorded_speed
):
    recorded = recorded_gap, recorded_speed
    assert entry_gap(gap, speed, lead_speed, *recorded) >= max(gap, 0.01)
    same = entry_gap(recorded_gap, recorded_speed, lead_speed, *recorded)
    assert same == pytest.approx(recorded_gap)
