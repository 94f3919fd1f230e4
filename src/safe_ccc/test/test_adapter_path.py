"""Speed limits from a path, against roads whose curvature is known."""

from math import inf, nan, pi, sqrt
from types import SimpleNamespace as Fields

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from safe_ccc.adapters.bends import Bends
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable

NOW, LATERAL, FRONT = 100.0, 2.0, 3.8
STRAIGHT = 150.0  # m before and after a bend


def road(radius, turn=pi / 2, spacing=1.0, noise=0.0, seed=0):
    """A straight, an arc that turns by this angle to the left, and a straight."""
    along = np.arange(0.0, 2 * STRAIGHT + radius * abs(turn), spacing)
    bent = np.clip(along - STRAIGHT, 0, radius * abs(turn))
    heading = np.exp(1j * np.sign(turn) * bent / radius)
    arc = radius * (heading - 1) / (1j * np.sign(turn))
    points = np.minimum(along, STRAIGHT) + arc + np.maximum(along - STRAIGHT - bent, 0) * heading
    return points + noise * np.random.default_rng(seed).normal(size=(len(along), 2)) @ [1, 1j]


class Driving:
    def __init__(self, plain, **values):
        self.plain, self.own = plain, OwnMotion(0.25)
        self.bends = Bends(self.own, Settings().updated(values))

    def plan(self, points, stamp=NOW, frame="map", pose_frame=""):
        header = self.plain.header(0, pose_frame)
        poses = [Fields(header=header, pose=Fields(position=self.plain.vector(p))) for p in points]
        self.bends.take(Fields(header=self.plain.header(stamp, frame), poses=poses))
        return self

    def limits(self, now=NOW, position=0j, yaw=0.0):
        self.own.take(self.plain.odom(now, 20.0, 0.0, position, yaw))
        return self.bends.limits(now)


def speed_at(limits, distance):
    return [speed for start, speed in limits if start <= distance][-1]


def test_a_limit_holds_from_our_bumper_entering_the_bend_until_our_axle_has_left(plain):
    limits = Driving(plain).plan(road(100.0, spacing=2.1)).limits()
    entry, leaving = STRAIGHT - FRONT, STRAIGHT + 50 * pi
    assert [speed_at(limits, d) for d in (0, entry - 6, leaving + 6)] == [inf] * 3
    for distance in np.linspace(entry, leaving - 2, 50):
        assert speed_at(limits, distance) == pytest.approx(sqrt(LATERAL * 100), rel=0.03)
    assert len(limits) < 10


@given(
    radius=st.sampled_from([15.0, 40.0, 100.0, 300.0]),
    spacing=st.sampled_from([0.1, 0.5, 2.0, 5.0]),
    noise=st.sampled_from([0.0, 0.02, 0.1]),
    side=st.sampled_from([-1, 1]),
    repeats=st.integers(1, 2),
    seed=st.integers(0, 99),
)
@settings(max_examples=40)
def test_noise_spacing_and_duplicates_neither_hide_a_bend_nor_invent_one(
    plain, radius, spacing, noise, side, repeats, seed
):
    points = np.repeat(road(radius, side * pi / 2, spacing, noise, seed), repeats)
    limits = Driving(plain).plan(points).limits()
    middle = STRAIGHT + radius * pi / 4
    assert speed_at(limits, middle) == pytest.approx(sqrt(LATERAL * radius), rel=0.12)
    assert min(speed for _, speed in limits) > 0.85 * sqrt(LATERAL * radius)
    assert min(speed_at(limits, distance) for distance in range(90)) > 40
    assert np.all(np.diff([distance for distance, _ in limits]) > 0)


@pytest.mark.parametrize("spacing", [20.0, 50.0])
def test_sparse_points_are_no_corners(plain, spacing):
    limits = Driving(plain, lateral_accel=1.0).plan(road(200.0, pi, spacing)).limits()
    assert min(speed for _, speed in limits) == pytest.approx(sqrt(200), rel=0.02)


def test_every_frame_gives_the_same_limits_as_we_move_on(plain):
    points, origin, yaw = road(60.0), 4e5 + 5e6j, 2.0
    heading = np.exp(1j * yaw)
    expected = Driving(plain).plan(points).limits(position=20 + 0j)
    for frame, given_as in [
        ("map", origin + points * heading),
        ("base_link", points),
        ("radar", points - FRONT),
    ]:
        driving = Driving(plain).plan(given_as, frame=frame)
        for tick in range(11):
            limits = driving.limits(NOW + tick / 10, origin + 2 * tick * heading, yaw)
        for distance in range(0, 300, 10):
            assert speed_at(limits, distance) == pytest.approx(
                speed_at(expected, distance), rel=0.1
            ), frame


def test_a_path_that_begins_or_ends_in_a_bend_keeps_its_limit(plain):
    arc = road(50.0, pi)[160:250]
    limits = Driving(plain).plan(arc).limits(position=road(50.0, pi)[155], yaw=0.1)
    assert limits == [(0.0, pytest.approx(10.0, rel=0.02))]


def test_the_way_back_of_a_hairpin_is_not_our_place(plain):
    limits = Driving(plain).plan(road(2.0, pi)).limits(position=100 + 3j)
    assert speed_at(limits, 0) == inf
    assert speed_at(limits, 50) < 5


LINE = np.arange(300.0) + 0j


@pytest.mark.parametrize(
    ("points", "more", "cause"),
    [
        (LINE, {"stamp": NOW - 0.5}, "path stale"),
        (LINE, {"stamp": NOW - 5}, "path stale"),
        (LINE, {"stamp": 0.0}, "path not stamped"),
        (LINE, {"stamp": NOW + 5}, "path stamped in the future"),
        (LINE, {"frame": "utm"}, "frame 'utm' is not"),
        (LINE, {"frame": ""}, "frame '' is not"),
        (LINE, {"pose_frame": "base_link"}, "another frame"),
        ([*LINE, complex(nan)], {}, "path not finite"),
        ([*LINE, complex(1e300, 1e300)], {}, "path implausible"),
        ([], {}, "too short"),
        ([0j, 300 + 0j], {}, "too short"),
        ([0j] * 50, {}, "too short"),
    ],
)
def test_a_bad_path_lifts_no_limit_and_is_named(plain, points, more, cause):
    driving = Driving(plain).plan(road(100.0))
    before = driving.limits()
    assert driving.plan(points, **more).limits() == before
    assert cause in driving.bends.refusal
    with pytest.raises(Unusable, match=cause):
        driving.limits(NOW + 2.1)
    assert driving.plan(LINE, NOW + 2.1).limits(NOW + 2.2) == [(0.0, inf)]


def test_there_are_no_limits_to_give_off_the_path_or_from_a_stale_one(plain):
    driving = Driving(plain).plan(road(100.0))
    for now, position, yaw in [(NOW, 50 + 9j, 0.0), (NOW + 0.1, 50 + 0j, pi)]:
        with pytest.raises(Unusable, match="not on the path"):
            driving.limits(now, position, yaw)
    with pytest.raises(Unusable, match="path stale"):
        driving.limits(NOW + 2.1)


def test_a_route_may_be_sent_once_and_before_any_odometry(plain):
    driving = Driving(plain, path_timeout=0).plan(road(100.0), stamp=0.0)
    with pytest.raises(Unusable, match="odometry missing"):
        driving.bends.limits(NOW)
    assert speed_at(driving.limits(NOW + 600, 140 + 0j), 20) < 15


def test_odometry_without_a_stamp_is_not_called_stale(plain):
    driving = Driving(plain).plan(LINE)
    driving.own.take(plain.odom(0.0, 20.0))
    with pytest.raises(Unusable, match="odometry not stamped"):
        driving.bends.limits(NOW)
