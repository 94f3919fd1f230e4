from pathlib import Path

import numpy as np
import pytest

from safe_ccc_common.errors import InputError
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego
from v2v_sim.synthetic import SHIPPED_SEEDS, synthesize, write_bags

BAGS = Path(__file__).parents[3] / "bags"


@pytest.mark.parametrize("seed", SHIPPED_SEEDS)
def test_the_shipped_bags_are_what_the_model_makes(seed, assert_same):
    shipped = load_recording(BAGS / f"synthetic_{seed}")
    assert_same(shipped, synthesize(seed), 2e-4)
    assert shipped.synthetic and shipped.default_seat == 7 and shipped.speed.shape == (5001, 8)


def test_the_shipped_bags_stay_small():
    assert sum(file.stat().st_size for file in BAGS.rglob("*")) <= 15_000_000


@pytest.mark.parametrize("seed", range(12))
def test_traffic_is_physical(seed):
    recording = synthesize(seed)
    assert recording.gap[:, 1:].min() > 1
    assert np.diff(recording.speed, axis=0).min() / 0.1 > -8
    assert recording.gap[0, 6] / recording.speed[0, 6] >= 1.7
    assert (recording.speed[:, 5].min() == 0) == (seed % 3 == 0)
    closing = recording.speed[:, :-1] - recording.speed[:, 1:]
    change = (closing[1:] + closing[:-1]) / 2 * 0.1
    np.testing.assert_allclose(np.diff(recording.gap[:, 1:], axis=0), change, atol=2e-4)


def test_more_time_and_vehicles_leave_the_rest_as_it_was():
    np.testing.assert_array_equal(synthesize(4, 90, 5).speed[:301, :2], synthesize(4, 30, 2).speed)


def test_spreads_resemble_the_real_ones(recordings):
    def spreads(recordings):
        seated = [seat_ego(r, step=0.1, smooth_acceleration=True) for r in recordings]
        return np.mean([(t.speed.std(), t.acceleration.std()) for t in seated], axis=0)

    real = spreads(map(load_recording, (recordings / "michigan").glob("*.mat")))
    without_stops = (synthesize(seed) for seed in SHIPPED_SEEDS if seed % 3)  # as the real ones
    np.testing.assert_allclose(spreads(without_stops), real, rtol=0.15)


@pytest.mark.parametrize("arguments", [(-1,), (1, 0.0), (1, np.nan), (1, 1e9), (1, 10.0, 0)])
def test_arguments_out_of_range(arguments):
    with pytest.raises(InputError):
        synthesize(*arguments)


def test_one_bag_in_the_way_stops_them_all(tmp_path):
    list(write_bags(tmp_path, [2], 1.0, 2))
    with pytest.raises(InputError, match="--force"):
        list(write_bags(tmp_path, [1, 2], 1.0, 2))
    assert [bag.name for bag in tmp_path.iterdir()] == ["synthetic_2"]
