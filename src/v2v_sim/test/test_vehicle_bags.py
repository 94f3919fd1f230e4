"""A vehicle's own odom, radar and v2v, in synthetic bags that ROS itself serialises."""

from pathlib import Path

import numpy as np
import pytest

from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import CLEAR, NO_DATA, ORIGIN, TARGET, RadarReading, V2VSender
from v2v_sim.bags import open_writer
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.seating import seat_ego
from v2v_sim.synthetic import synthesize
from v2v_sim.world.sensors import Sensors

serialization = pytest.importorskip("rclpy.serialization")
conversions = pytest.importorskip("safe_ccc_common.nodes.conversions")
nav_msgs = pytest.importorskip("nav_msgs.msg")

EPOCH = 1_735_689_598.3
TYPES = {"odom": "nav_msgs/msg/Odometry", "radar": "safe_ccc_msgs/msg/Radar"}
TYPES["v2v"] = "safe_ccc_msgs/msg/V2V"


def odometry(time, speed):
    message = nav_msgs.Odometry(child_frame_id="base_link")
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(time * 1e9), 10**9)
    message.twist.twist.linear.x = float(speed)
    return message


def write(path, odom, radar, v2v=None, spaces=("",), odom_clock=0.0):
    """`odom` and `v2v` are pairs of a time and a speed, or a time and senders."""
    messages = [(t, "odom", odometry(t + odom_clock, speed)) for t, speed in odom]
    messages += [(r.stamp, "radar", conversions.radar_message(r)) for r in radar]
    messages += [(t, "v2v", conversions.v2v_message(t, senders)) for t, senders in v2v or ()]
    used = {name for _, name, _ in messages}
    with open_writer(path, {f"{s}/{name}": TYPES[name] for s in spaces for name in used}) as put:
        for time, name, message in sorted(messages, key=lambda entry: entry[0]):
            for space in spaces:
                put(f"{space}/{name}", round(time * 1e9), serialization.serialize_message(message))
    return path


def times(rate, duration=12):
    return (np.arange(duration * rate + 1) / rate).tolist()


def story(time, tracked):
    """We do 20 m/s. A car cuts in at 3 s, the lane is clear from 6 s, and at 9 s one is ahead."""
    if 6 <= time < 9:
        return RadarReading(EPOCH + time, status=CLEAR)
    number, gap, speed = (1, 50, 21) if time < 3 else (2, 30, 19) if time < 6 else (3, 90, 18)
    gap += (speed - 20) * time
    return RadarReading(EPOCH + time, 0.0, TARGET, number * tracked, gap, float(speed), 0.0)


@pytest.mark.parametrize(
    ("space", "odom_rate", "radar_rate", "tracked", "odom_clock"),
    [("", 10, 10, True, 0.0), ("/fleet/car", 50, 13, False, 0.0), ("", 5, 20, True, -1e6)],
)
def test_changes_of_lead_and_a_clear_lane(
    tmp_path, space, odom_rate, radar_rate, tracked, odom_clock
):
    def senders(time):
        sent = [(7, 50 + time, 0.2, 0, 21), (8, 95 + 2 * time, -0.3, 0, 22)]
        sent += [(9, 70, 3.5, 0, 20), (10, 120, 0, np.pi, 20), (11, -30, 0, 0, 20)]
        return [V2VSender(k, 0.0, *map(float, values), np.nan) for k, *values in sent]

    odom = [(EPOCH + time, 20) for time in times(odom_rate)]
    radar = [story(time, tracked) for time in times(radar_rate)]
    v2v = [(EPOCH + time, senders(time)) for time in times(2)]
    recording = load_recording(write(tmp_path / "bag", odom, radar, v2v, [space], odom_clock))
    traffic = seat_ego(recording, step=0.1)
    assert (traffic.start, traffic.start_speed, traffic.start_gap) == pytest.approx((0, 20, 50))
    expected = [[21, 22, np.nan], [19, 21, 22], [np.nan] * 3, [18, 22, np.nan]]
    np.testing.assert_allclose(traffic.speed[[29, 30, 89, 90]], expected, atol=1e-6)
    np.testing.assert_allclose(
        traffic.recorded_gap[[29, 30, 59, 90]], [52.9, 27, 24.1, 72], atol=1e-3
    )
    assert len(set(traffic.occupants[:, 0])) == 4
    assert any("times of arrival" in note for note in traffic.notes) == bool(odom_clock)


def test_a_silent_radar_is_a_hole_and_not_a_clear_lane(tmp_path):
    radar = [
        RadarReading(1 + t, 0.0, NO_DATA if 2 < t < 5 or 8 < t < 9 else TARGET, 1, 40.0, 20.0, 0.0)
        for t in times(10)
    ]
    bag = write(tmp_path / "bag", [(1 + time, 20) for time in times(10)], radar)
    traffic = seat_ego(load_recording(bag), step=0.1)
    assert (traffic.start, len(traffic.speed)) == (5, 71) and "5 s to 12 s" in traffic.notes[-1]
    np.testing.assert_allclose(traffic.speed, 20)


def test_a_target_that_is_renamed_or_missed_for_a_moment_stays_one_vehicle(tmp_path):
    radar = [
        RadarReading(1 + t, 0.0, CLEAR if 4 < t < 5 else TARGET, int(t), 40 + t, 21.0, 0.0)
        for t in times(10)
    ]
    recording = load_recording(write(tmp_path / "bag", [(1 + t, 20) for t in times(10)], radar))
    assert set(recording.occupants[:, 0]) == {1}
    np.testing.assert_allclose(recording.gap[:, 1], 40 + recording.time)


def test_a_standing_lead_does_not_creep_with_the_radars_noise(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.1, 121).tolist()
    radar = [RadarReading(1 + k / 10, 0.0, TARGET, 1, 5.0, v, 0.0) for k, v in enumerate(noise)]
    recording = load_recording(write(tmp_path / "bag", [(1 + t, 0) for t in times(10)], radar))
    assert recording.speed[:, 0].sum() / 10 < 0.1  # m; the noise above zero alone makes 0.5


def test_several_vehicles_in_one_bag(tmp_path):
    odom, radar = [(EPOCH + t, 20) for t in times(1)], [story(t, True) for t in times(1)]
    bag = write(tmp_path / "bag", odom, radar, spaces=("/a", "/b"))
    with pytest.raises(InputError, match=r"several vehicles \(/a, /b\); choose one with --ego"):
        load_recording(bag)
    assert load_recording(bag, ego="b").speed[0].tolist() == [21, 20]


@pytest.mark.parametrize("given", ["twist", "twist in the map's frame", "pose"])
def test_odometry_alone_is_a_drive_to_follow(tmp_path, given):
    with open_writer(tmp_path / "bag", {"/car/odometry/filtered": TYPES["odom"]}) as put:
        for time in times(50, 6):
            speed, way = 10 + time, 10 * time + time**2 / 2
            message = odometry(EPOCH + time, {"twist": speed, "pose": 0}.get(given, -0.6 * speed))
            message.twist.twist.linear.y = 0.8 * speed * ("map" in given)
            message.pose.pose.position.x, message.pose.pose.position.y = -0.6 * way, 0.8 * way
            data = serialization.serialize_message(message)
            put("/car/odometry/filtered", round((EPOCH + time) * 1e9), data)
    traffic = seat_ego(load_recording(tmp_path / "bag"), step=0.1)
    np.testing.assert_allclose(traffic.speed[:, 0], 10 + np.arange(61) / 10, atol=0.06)
    assert "the ego follows the vehicle that recorded it" in traffic.notes[0]


def test_of_several_odometries_ego_names_one(tmp_path):
    bag = write(tmp_path / "bag", [(EPOCH + t, 20) for t in times(1)], [], spaces=("/a", "/b"))
    with pytest.raises(InputError, match="as with --ego /a/odom"):
        load_recording(bag)
    for ego in ("/a/odom", "b"):
        assert (seat_ego(load_recording(bag, ego=ego), step=0.1).speed == 20).all()


def test_a_table_of_the_same_readings_gives_the_same_traffic(tmp_path, load_text, assert_same):
    radar = [story(time, tracked=False) for time in times(10)]
    bag = load_recording(write(tmp_path / "bag", [(r.stamp, 20) for r in radar], radar))
    rows = [
        f"{t},20," + (f"{r.gap},{r.lead_speed - 20}" if r.status == TARGET else ",")
        for t, r in zip(times(10), radar, strict=True)
    ]
    table = load_text("\n".join(["time,speed,gap,relative_speed", *rows]))
    assert_same(table, bag, 1e-4)
    np.testing.assert_array_equal(table.occupants, bag.occupants)


def test_one_drive_costs_the_same_in_every_format(tmp_path, write_rows):
    run = pytest.importorskip("safe_ccc.api").run
    chain = synthesize(4, 60.0, 4)
    speed, time = chain.speed, chain.time
    front = 500 + np.r_[0, np.cumsum(speed[1:, 0] + speed[:-1, 0]) / 20][:, None]
    front = front - np.cumsum(np.nan_to_num(chain.gap + 4.8), axis=1)

    def rows(rate):
        at = np.array(times(rate, 60))
        beside = [(t, 99, 420 + 23 * t, 23.0, 4.8, 2) for t in at]
        return beside + [
            (t, k + 1, x, v, 4.8, 1)
            for k in range(4)
            for t, x, v in zip(
                at, np.interp(at, time, front[:, k]), np.interp(at, time, speed[:, k]), strict=True
            )
        ]

    (tmp_path / "ngsim").write_text(write_rows.ngsim(rows(10)))
    (tmp_path / "highd").write_text(write_rows.highd(rows(25), -1))
    header = "time,speed1,speed2,speed3,speed4,gap2,gap3,gap4"
    np.savetxt(tmp_path / "csv", np.c_[time, speed, chain.gap[:, 1:]], "%.4f", ",", header=header)
    radar, v2v = [], []
    for t, v, x in zip((EPOCH + time).tolist(), speed.tolist(), front - 4.8, strict=True):
        distance = (x - x[3] - 4.8).tolist()
        radar.append(RadarReading(t, 0.0, TARGET, 5, distance[2], v[2], 0.0))
        v2v.append((t, [V2VSender(k, 0.0, distance[k], 0.0, 0.0, v[k], 0.0) for k in range(3)]))
    write(tmp_path / "bag", zip(EPOCH + time, speed[:, 3], strict=True), radar, v2v)

    egos = {"csv": None, "ngsim": 4, "highd": 4, "bag": None}
    runs = [run(tmp_path / name, ego=ego, retune=False) for name, ego in egos.items()]
    for energies in (
        [each.summary["energy_kj_per_kg"] for each in runs],
        [each.recorded.summary["energy_kj_per_kg"] for each in runs],
    ):
        assert energies == pytest.approx([energies[0]] * 4, rel=0.01)


def test_a_drive_with_realistic_sensors_is_rebuilt(tmp_path):
    loop = pytest.importorskip("safe_ccc.sim.loop")
    config = Path(__file__).parents[3] / "config" / "realistic.yaml"
    options = pytest.importorskip("safe_ccc.sim.options").Options(config=config, retune=False)
    setup, sensed = options.setup(synthesize(5, 100.0, 4)), []

    class Logged(Sensors):
        def sense(self, *state):
            sensed.append(super().sense(*state))
            return sensed[-1]

    original = loop.run(setup, Logged(setup.world, setup.traffic.seat, setup.start_gap))
    odom = zip(ORIGIN + original.trace["time"], original.trace["speed"], strict=True)
    v2v = [(step.radar.stamp, step.senders) for step in sensed]
    bag = write(tmp_path / "bag", odom, [step.radar for step in sensed], v2v)
    again = loop.run(options.setup(bag))
    error = again.trace["lead_speed"] - original.trace["lead_speed"][: again.summary["steps"]]
    assert len(error) > 990 and np.sqrt(np.mean(error**2)) < 0.07  # the radar's own is 0.1
    energy = original.summary["energy_kj_per_kg"]
    assert again.summary["energy_kj_per_kg"] == pytest.approx(energy, rel=0.05)
