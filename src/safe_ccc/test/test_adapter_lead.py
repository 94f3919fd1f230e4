"""Choosing the lead from radar tracks and Autoware's objects."""

from cmath import rect
from math import inf, isfinite, isnan, nan, pi
from types import SimpleNamespace as Fields

import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.adapters.detector import DetectorWatch
from safe_ccc.adapters.lead import LeadSelector
from safe_ccc.adapters.obstacles import from_radar_tracks, from_tracked_objects
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading

FRONT = Settings().mounting.front_offset
CAR = 4 + 1.8j


class Ego:
    def __init__(self, plain, speed=20.0, curvature=0.0, pose=(0j, 0.0), **settings):
        self.settings = Settings().updated({"track_velocity": "absolute", **settings})
        self.plain, self.time = plain, 100.0
        self.own, self._selector = OwnMotion(0.25), LeadSelector(self.settings)
        self.drive(speed, curvature, pose)

    def drive(self, speed, curvature=0.0, pose=(0j, 0.0)):
        self.time += 0.1
        self.own.take(self.plain.odom(self.time, speed, speed * curvature, *pose))

    def track(self, centre, velocity=20.0, size=CAR, key=1, z=0.0):
        vector = self.plain.vector
        return Fields(
            uuid=Fields(uuid=[key] + [0] * 15),
            position=vector(centre, z),
            velocity=vector(velocity),
            acceleration=vector(-1.0),
            size=vector(size, 1.5),
        )

    def tracked(self, centre, yaw, speed, kind=0, size=CAR, footprint=()):
        vector = self.plain.vector
        kinematics = Fields(
            pose_with_covariance=self.plain.pose(centre, yaw),
            twist_with_covariance=Fields(twist=Fields(linear=vector(speed))),
            acceleration_with_covariance=Fields(accel=Fields(linear=vector(-speed / 10))),
            orientation_availability=1,
        )
        points = Fields(points=[vector(point) for point in footprint])
        shape = Fields(type=kind, dimensions=vector(size), footprint=points)
        return Fields(object_id=Fields(uuid=[0] * 15 + [7]), kinematics=kinematics, shape=shape)

    def radar(self, *tracks, frame="base_link", late=0.0):
        return self._read(from_radar_tracks, frame, late, tracks=tracks)

    def autoware(self, *objects, frame="map", late=0.0):
        return self._read(from_tracked_objects, frame, late, objects=objects)

    def _read(self, convert, frame, late, **fields):
        message = Fields(header=self.plain.header(self.time + late, frame), **fields)
        obstacles = list(convert(message, self.own, self.settings))
        return self._selector.select(self.own.at(self.time + late), obstacles)


def on_bend(along, left, curvature):
    """A point and the road's direction there."""
    direction = rect(1, curvature * along)
    return (direction - 1) / (1j * curvature) + 1j * left * direction, direction


def test_an_empty_list_is_a_clear_lane(plain):
    assert Ego(plain).radar().status == Ego(plain).autoware().status == CLEAR


def test_the_gap_runs_from_our_bumper_to_the_nearest_rear(plain):
    ego = Ego(plain, track_velocity="relative", radar_x=3.0)
    tracks = ego.track(80, key=1), ego.track(40, -3.0, key=2), ego.track(-20, key=3)
    reading = ego.radar(*tracks, frame="radar")
    assert (reading.status, reading.stamp) == (TARGET, ego.time)
    assert (reading.gap, reading.lead_speed) == pytest.approx((43 - 2 - FRONT, 17))
    assert isnan(reading.lead_acceleration)
    assert 0 != reading.target_id != ego.radar(tracks[0]).target_id


def test_a_track_without_a_size_is_taken_for_a_car(plain):
    ego = Ego(plain)
    assert ego.radar(ego.track(40 + 2j, size=0j)).gap == pytest.approx(40 - 2.4 - FRONT)


def test_the_radar_may_be_turned_and_off_centre(plain):
    ego = Ego(plain, radar_x=3.0, radar_y=0.8, radar_yaw=0.1)
    seen = rect(1, -0.1)
    reading = ego.radar(ego.track((57 - 0.8j) * seen, 15 * seen), frame="radar")
    assert (reading.gap, reading.lead_speed) == pytest.approx((58 - FRONT, 15), abs=0.1)


@given(st.floats(1 / 2000, 1 / 150), st.sampled_from([-1, 1]), st.floats(30, 90))
def test_on_a_bend_the_lead_is_the_one_on_our_arc(plain, size, side, along):
    curvature = side * size
    ego = Ego(plain, curvature=curvature, track_velocity="relative")
    tracks = []
    for key, (ahead, left) in enumerate([(along, 0), (along - 12, 3.5), (along - 15, -3.5)], 1):
        point, direction = on_bend(ahead, left, curvature)
        relative = 18 * direction - 20 - 1j * 20 * curvature * point
        tracks.append(ego.track(point, relative, 1 + 1j, key))
    reading = ego.radar(*tracks)
    assert reading.gap == pytest.approx(along - 0.5 - FRONT, abs=0.3)
    assert reading.lead_speed == pytest.approx(18)


def test_partial_overlap_counts_and_the_choice_does_not_chatter(plain):
    ego = Ego(plain)
    statuses = [ego.radar(ego.track(12 + 1j * y)).status for y in (2.4, 2.2, 2.4, 2.5, 2.9, 2.4)]
    assert statuses == [CLEAR, TARGET, TARGET, TARGET, CLEAR, CLEAR]


def test_an_object_at_rest_counts_only_if_we_would_hit_it(plain):
    ego = Ego(plain)
    assert ego.radar(ego.track(40 + 2.0j, 0.0)).status == CLEAR
    assert ego.radar(ego.track(150 + 1.7j, 0.0)).status == TARGET


def test_clutter_can_be_ruled_out_but_never_a_lead_that_stops(plain):
    ego = Ego(plain, stationary_range=60, overhead_height=3)
    assert ego.radar(ego.track(90, 0.0), ego.track(40, 0.0, key=2, z=5.0)).status == CLEAR
    assert ego.radar(ego.track(90, 5.0)).status == ego.radar(ego.track(90, 0.0)).status == TARGET
    assert ego.radar(ego.track(50, 0.0, key=3)).status == TARGET


def test_oncoming_traffic_counts_only_when_it_is_close(plain):
    ego = Ego(plain)
    assert ego.radar(ego.track(150, -20.0)).status == CLEAR
    assert ego.radar(ego.track(60, -20.0)).status == TARGET


@pytest.mark.parametrize(("speed", "yaw_rate"), [(0.0, 0.05), (0.2, 0.05), (2.0, -0.1)])
def test_a_yaw_rate_at_a_crawl_does_not_lose_the_car_in_front(plain, speed, yaw_rate):
    ego = Ego(plain, speed)
    for _ in range(100):
        ego.time += 0.1
        ego.own.take(plain.odom(ego.time, speed, yaw_rate))
    assert ego.radar(ego.track(13, 0.0)).gap == pytest.approx(11 - FRONT, abs=0.5)


def test_a_tight_turn_does_not_put_what_is_beside_us_in_our_way(plain):
    ego = Ego(plain, speed=2.0, curvature=0.2)
    assert ego.radar(ego.track(15j, 0.0), ego.track(-6, 0.0)).status == CLEAR


def test_the_lead_is_kept_through_an_s_bend_that_it_enters_first(plain):
    curvatures = [0.0] * 60 + [1 / 200] * 60 + [-1 / 200] * 60 + [0.0] * 60  # every 2 m
    poses = [(0j, 1 + 0j)]
    for curvature in curvatures:
        (point, direction), (step, turn) = poses[-1], on_bend(2, 0, curvature or 1e-9)
        poses.append((point + step * direction, direction * turn))
    ego = Ego(plain)
    for index, curvature in enumerate(curvatures[:-25]):
        ego.drive(20.0, curvature)
        (point, direction), (lead, course) = poses[index], poses[index + 22]
        reading = ego.radar(ego.track((lead - point) / direction, 20 * course / direction))
        assert (reading.gap, reading.lead_speed) == pytest.approx((42 - FRONT, 20), rel=0.1)


def swerve(ego, *others):
    """The lead, 40 m ahead, changes lanes in 2 s. Returns our readings from then on."""
    readings = []
    for index in range(-30, 50):
        ego.drive(20.0)
        lead = ego.track(40 + 3.5j * min(max(index / 20, 0), 1))
        readings.append(ego.radar(lead, *others))
    return readings[50:]


def test_a_lead_that_leaves_is_let_go_and_hides_nothing_meanwhile(plain):
    readings = swerve(Ego(plain))
    assert (readings[0].status, readings[-1].status) == (TARGET, CLEAR)
    ego = Ego(plain)
    assert swerve(ego, ego.track(60, 0.0, key=2))[0].lead_speed == 0


@given(st.floats(-pi, pi), st.booleans(), st.floats(-0.2, 0.2))
def test_autoware_objects_in_the_map_may_be_flipped_and_out_of_step(plain, yaw, flipped, late):
    origin, direction = 81_000 + 49_000j, rect(1, yaw)
    ego = Ego(plain, pose=(origin, yaw))
    car = ego.tracked(origin + 50 * direction, yaw + pi * flipped, -15.0 if flipped else 15.0)
    reading = ego.autoware(car, late=late)
    assert reading[4:] == pytest.approx((48 - FRONT - 20 * late, 15, -1.5), abs=1e-5)


def test_autoware_shapes(plain):
    ego = Ego(plain)
    across = ego.tracked(30 + 5j, pi / 2, 0.0, size=12 + 2.5j)
    post = ego.tracked(30, 0.8, 0.0, kind=1, size=1 + 0j)
    debris = ego.tracked(30 + 4j, 0.0, 0.0, kind=2, size=0j, footprint=[1j, -3 - 4j, 1 - 4j])
    gaps = [ego.autoware(thing, frame="base_link").gap for thing in (across, post, debris)]
    assert gaps == pytest.approx([28.75 - FRONT, 29.5 - FRONT, 27 - FRONT])


@pytest.mark.parametrize(
    ("how", "reason"),
    [
        ({"frame": "lidar"}, "frame 'lidar'"),
        ({"frame": ""}, "frame ''"),
        ({"late": 0.3}, "odometry stale"),
        ({"late": -100.0}, "before the odometry"),
    ],
)
def test_an_empty_list_that_cannot_be_judged_is_not_clear(plain, how, reason):
    for read in Ego(plain).radar, Ego(plain).autoware:
        with pytest.raises(Unusable, match=reason):
            read(**how)


def test_a_small_step_back_of_the_clock_does_not_lengthen_the_gap(plain):
    ego = Ego(plain)
    for position in (2, 4, 6):
        ego.drive(20.0, pose=(complex(position), 0.0))
    ego.time -= 0.3
    ego.drive(20.0, pose=(8 + 0j, 0.0))
    assert ego.autoware(ego.tracked(50 + 0j, 0.0, 20.0)).gap == pytest.approx(50 - 8 - 2 - FRONT)


def test_a_trackers_reading_is_as_old_as_the_last_detection():
    watch, tracked = DetectorWatch(0.5), RadarReading(100.3, 0.0, TARGET, 1, 30.0, 25.0)
    with pytest.raises(Unusable, match="detector missing"):
        watch.dated(tracked, 20.0)
    for stamp in (100.0, 100.1, 100.4):
        watch.on_detection(stamp)
    dated = watch.dated(tracked, 20.0)
    assert (dated.latency, dated.gap) == pytest.approx((0.2, 29.0))
    with pytest.raises(Unusable, match="detector stale"):
        watch.dated(RadarReading(101.0, status=CLEAR), 20.0)


def test_odometry_with_the_wrong_sign_does_not_clear_the_lane(plain):
    ego = Ego(plain, speed=-20.0, track_velocity="relative")
    with pytest.raises(Unusable, match="odometry in reverse"):
        ego.radar(ego.track(60, 0.0))


@pytest.mark.parametrize("speed", [0.0, 72.0])
def test_a_jump_of_our_speed_is_not_passed_on_to_the_lead(plain, speed):
    ego = Ego(plain, track_velocity="relative")
    assert ego.radar(ego.track(60, -5.0)).lead_speed == 15
    ego.drive(speed)
    with pytest.raises(Unusable, match="odometry implausible"):
        ego.radar(ego.track(60, -5.0))


def test_damaged_odometry_is_not_used(plain):
    with pytest.raises(Unusable, match="odometry not finite"):
        Ego(plain, speed=nan).radar()
    with pytest.raises(Unusable, match="yaw rate not finite"):
        Ego(plain, curvature=nan).radar()
    with pytest.raises(Unusable, match="no valid pose"):
        Ego(plain, pose=(complex(nan, 0), 0.0)).autoware()
    ego = Ego(plain)
    ego.own.child_frame = "imu"
    with pytest.raises(Unusable, match="'imu'"):
        ego.autoware()


@pytest.mark.parametrize("bad", [nan, inf, -inf])
@pytest.mark.parametrize("axis", ["x", "y"])
@pytest.mark.parametrize("field", ["position", "velocity", "size"])
@pytest.mark.parametrize("curvature", [0.0, 1e-4])
def test_a_damaged_object_in_our_way_is_never_a_clear_lane(plain, curvature, field, axis, bad):
    ego = Ego(plain, curvature=curvature)
    track = ego.track(40)
    setattr(getattr(track, field), axis, bad)
    with pytest.raises(Unusable, match="not finite"):
        ego.radar(track, ego.track(90, key=2))


def test_a_damaged_object_that_cannot_matter_is_passed_over(plain):
    ego = Ego(plain)
    damaged = [
        ego.track(-30, size=nan),
        ego.track(20 + 30j, size=nan),
        ego.track(20 + 4j, nan),
        ego.track(90, nan),
    ]
    assert ego.radar(ego.track(40, key=2), *damaged).gap == pytest.approx(38 - FRONT)


@given(st.lists(st.tuples(*[st.builds(complex, st.floats(), st.floats())] * 3), max_size=3))
def test_any_numbers_give_a_sound_reading_or_a_refusal(plain, tracks):
    ego = Ego(plain, curvature=0.002)
    try:
        reading = ego.radar(*(ego.track(*track) for track in tracks))
    except Unusable:
        return
    assert reading.status == CLEAR or (reading.gap >= 0 and isfinite(reading.lead_speed))
