import math

import numpy as np
import pytest
from scipy.signal import savgol_filter

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.overview import overview, overview_text
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import seat_ego


def ramps(ids=(1, 2, 3), time=None, **fields):
    """Vehicle k drives at k + t/10 with a gap of 10 k + t."""
    time = np.arange(201) / 10 if time is None else np.array(time, float)
    column, k = time[:, None], np.array(ids)
    return Recording(time, ids, k + column / 10, 10 * k + column, name="ramps", **fields)


def silence(recording, vehicle, after, before):
    rows = (recording.time > after) & (recording.time < before)
    recording.speed[rows, recording.ids.index(vehicle)] = np.nan
    return recording


def test_the_ego_replaces_the_last_vehicle():
    traffic = seat_ego(ramps(), step=0.5)
    assert (traffic.seat, traffic.ids, traffic.notes) == (3, (2, 1), ())
    assert (traffic.start_speed, traffic.start_gap) == (3, 30)
    assert traffic.speed.shape == (41, 2)
    np.testing.assert_allclose(traffic.speed[10], [2.5, 1.5])
    np.testing.assert_allclose(traffic.gap[10], [25, np.nan])
    np.testing.assert_allclose(traffic.acceleration[:2], [[0, 0], [0.1, 0.1]])
    assert (traffic.recorded_speed[10], traffic.recorded_gap[10]) == (3.5, 35)
    assert np.isnan(traffic.position).all() and not traffic.lateral_offset.any()


@pytest.mark.parametrize(("ids", "seat"), [((1, 2, 3), 4), ((1,), None)])
def test_behind_all_the_ego_starts_at_equilibrium(ids, seat):
    traffic = seat_ego(ramps(ids), step=0.1, seat=seat)
    assert (traffic.ids, traffic.start_speed, traffic.notes) == (ids[::-1], ids[-1], ())
    assert math.isnan(traffic.start_gap) and np.isnan(traffic.recorded_speed).all()


def test_the_seat_needs_only_its_first_row(load_text):
    recording = load_text("time,speed1,speed2,gap2\n0,20,18,40\n" + "2,20,,\n4,20,,\n6,20,,\n")
    traffic = seat_ego(recording, step=0.1)
    assert (traffic.start_speed, traffic.start_gap, len(traffic.speed)) == (18, 40, 61)
    later = seat_ego(recording, step=0.1, start=3)
    assert later.start_speed == 20 and math.isnan(later.start_gap) and later.notes


def test_a_missing_vehicle_moves_the_default_seat_and_breaks_the_gaps():
    recording = ramps((2, 3, 5))
    traffic = seat_ego(recording, step=0.1)
    assert traffic.seat == 3 and "Seat 5 has no lead" in traffic.notes[0]
    np.testing.assert_array_equal(
        seat_ego(recording, step=0.1, seat=6).gap[0], [np.nan, 30, np.nan]
    )
    for seat in (-1, 1, 2, 5, 7):
        with pytest.raises(InputError, match="usable seats: 3-4, 6"):
            seat_ego(recording, step=0.1, seat=seat)


def test_the_recordings_own_default_seat():
    assert seat_ego(ramps(default_seat=2), step=0.1).ids == (1,)


def test_two_seconds_are_interpolated():
    traffic = seat_ego(silence(ramps(), 2, 5.1, 7.1), step=0.1)
    np.testing.assert_allclose(traffic.speed, seat_ego(ramps(), step=0.1).speed)
    assert traffic.notes == ()


@pytest.mark.parametrize("smooth", [False, True])
def test_a_longer_hole_further_ahead_is_silence(smooth):
    traffic = seat_ego(silence(ramps(), 1, 5.0, 7.1), step=0.1, smooth_acceleration=smooth)
    assert np.flatnonzero(np.isnan(traffic.speed[:, 1])).tolist() == list(range(51, 71))
    np.testing.assert_array_equal(np.isnan(traffic.acceleration), np.isnan(traffic.speed))
    assert np.nanmax(np.abs(traffic.acceleration)) == pytest.approx(0.1)
    assert "vehicle 1 silent" in traffic.notes[0]


def test_a_longer_hole_in_the_lead_is_never_invented():
    recording = silence(ramps(), 2, 5, 8)
    longest = seat_ego(recording, step=0.1)
    assert (longest.start, len(longest.speed), longest.start_gap) == (8, 121, 38)
    assert "8 s to 20 s" in longest.notes[0]
    chosen = seat_ego(recording, step=0.1, start=1, stop=5)
    assert (chosen.start, len(chosen.speed), chosen.start_gap, chosen.notes) == (1, 41, 31, ())


@pytest.mark.parametrize(
    ("start", "stop", "cause"),
    [
        (-1, None, "outside"),
        (20, None, "outside"),
        (math.nan, None, "outside"),
        (3, 3, "later than"),
        (None, math.nan, "later than"),
        (5.5, 7.5, "less than one step"),
    ],
)
def test_unusable_windows(start, stop, cause):
    with pytest.raises(InputError, match=cause):
        seat_ego(silence(ramps(), 2, 5, 8), step=0.1, start=start, stop=stop)


@pytest.mark.parametrize(
    "time", [np.arange(2001) / 100, [0, 5, 10, 15, 20], np.linspace(0, 1, 50) ** 2 * 20]
)
def test_any_sample_rate(time):
    traffic = seat_ego(ramps(time=time), step=0.1)
    np.testing.assert_allclose(traffic.speed, seat_ego(ramps(), step=0.1).speed)


def test_sensor_noise_below_zero_and_a_negative_first_gap():
    recording = ramps()
    recording.speed[0], recording.gap[0] = -0.05, -1.0
    traffic = seat_ego(recording, step=0.1)
    assert traffic.speed.min() == traffic.start_speed == 0
    assert math.isnan(traffic.start_gap) and "-1.00 m" in traffic.notes[0]


def test_a_step_too_fine_for_memory_is_refused():
    with pytest.raises(InputError, match="over the limit"):
        seat_ego(ramps(), step=1e-7)


def test_smoothing_equals_scipys(chain):
    traffic = seat_ego(chain, step=0.1, smooth_acceleration=True)
    expected = savgol_filter(np.diff(traffic.speed, axis=0) / 0.1, 21, 3, axis=0)
    np.testing.assert_allclose(traffic.acceleration[:-1], expected, rtol=0, atol=1e-12)


def test_scripted_positions_count_from_where_the_ego_starts():
    position = ramps().time[:, None] * 10 + [90, 60, 0]
    recording = ramps(position=position, lateral_offset=np.full(position.shape, 3.5))
    for start in (None, 5):
        traffic = seat_ego(recording, step=0.1, start=start)
        np.testing.assert_allclose(traffic.position[[0, 10]], [[60, 90], [70, 100]])
        assert (traffic.lateral_offset == 3.5).all()


def test_overview_lists_holes_and_seats():
    facts = overview(silence(silence(ramps(), 1, -1, 3), 1, 5, 8))
    assert [vehicle["holes_s"] for vehicle in facts["vehicles"]] == [[(0, 3), (5, 8)], [], []]
    assert (facts["rate_hz"], facts["duration_s"], facts["usable_seats"]) == (10, 20, [2, 3, 4])
    assert "0.0 to 3.0 s, 5.0 to 8.0 s" in overview_text(facts)
