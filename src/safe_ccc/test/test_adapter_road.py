"""BSMs from a winding road, through the adapter and into the closed loop."""

import os
from cmath import rect
from math import atan2, cos, degrees, hypot, pi, radians, sin, sqrt
from random import Random
from types import SimpleNamespace as Fields

import numpy as np
import pytest

from safe_ccc.adapters.broadcasts import from_j2735_bsm
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.adapters.senders import SenderPlacer
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable
from safe_ccc.sim.loop import run
from safe_ccc.sim.options import Options
from safe_ccc_common.signals import ORIGIN, VEHICLE_LENGTH
from v2v_sim.world.sensors import Sensors

UTC = 1_800_000_050.0  # the minute wraps ten seconds in
LANE = 3.5
ANN_ARBOR = 42.28, -83.74
SETTINGS = Settings().updated({"antenna_x": 1.2, "antenna_y": -0.4})
AXIS, FLATTENED = 6_378_137.0, 1 - 6.694_379_990_14e-3


class Road:
    """S-bends that follow each other without a straight, on a plane that touches the earth."""

    def __init__(self, radius=250.0, wavelength=700.0, origin=ANN_ARBOR):
        self._radius, self._wave, self._origin = radius, 2 * pi / wavelength, origin
        middles = np.arange(-1000, 20_000) + 0.5
        yaws = 0.7 - np.cos(self._wave * middles) / (self._wave * radius)
        points = np.append(0, np.exp(1j * yaws).cumsum())
        self._points = (points - points[1000]).tolist()

    def curvature(self, along):
        return sin(self._wave * along) / self._radius

    def yaw(self, along):
        return 0.7 - cos(self._wave * along) / (self._wave * self._radius)

    def point(self, along, left=0.0):
        whole, part = divmod(along + 1000, 1)
        return self._points[int(whole)] + complex(part, left) * rect(1, self.yaw(along))

    def geodetic(self, point):
        """Through earth-centred coordinates, which the adapter does not use."""
        latitude, longitude = map(radians, self._origin)
        normal = AXIS / sqrt(1 - (1 - FLATTENED) * sin(latitude) ** 2)
        out = normal * cos(latitude) - point.imag * sin(latitude)
        up = normal * FLATTENED * sin(latitude) + point.imag * cos(latitude)
        east = degrees(longitude + atan2(point.real, out))
        return degrees(atan2(up, FLATTENED * hypot(out, point.real))), (east + 180) % 360 - 180


class Receiver:
    """The adapter, in a vehicle on that road."""

    def __init__(self, plain, road, settings=SETTINGS, noise=0.0):
        self.road, self._plain, self._settings = road, plain, settings
        self._own = OwnMotion(settings.watchdog.input_timeout)
        self.placer = SenderPlacer(self._own, settings)
        self._noise, self._random = noise, Random(0)

    def move(self, time, bumper, speed, status=0):
        road, mounting = self.road, self._settings.mounting
        base = bumper - mounting.front_offset
        self._own.take(self._plain.odom(UTC + time, speed, speed * road.curvature(base)))
        if status is not None:
            arm = complex(mounting.antenna_x, mounting.antenna_y) * rect(1, road.yaw(base))
            latitude, longitude = self._measured(road.point(base) + arm)
            header, status = self._plain.header(UTC + time), Fields(status=status)
            self.placer.position.take(
                Fields(header=header, status=status, latitude=latitude, longitude=longitude)
            )

    def hear(self, time, sender, rear, speed, left=0.0, accel=0.0, turn=0.0, heading=True):
        centre = rear + VEHICLE_LENGTH / 2
        latitude, longitude = self._measured(self.road.point(centre, left))
        bearing = (
            90 - degrees(self.road.yaw(centre) + turn) + self._random.gauss(0, 3 * self._noise)
        )
        core = Fields(
            id=list(sender.to_bytes(4, "big")),
            sec_mark=round(1000 * (UTC + time)) % 60_000,
            latitude=round(latitude * 1e7),
            longitude=round(longitude * 1e7),
            heading=round(bearing / 0.0125) % 28_800 if heading else 28_800,
            speed=round(speed / 0.02),
            accel_set=Fields(longitudinal=round(accel / 0.01)),
            size=Fields(vehicle_length=round(100 * VEHICLE_LENGTH)),
            transmission=Fields(transmission_state=2),
        )
        self.placer.hear(from_j2735_bsm(Fields(core_data=core), UTC + time, self._settings))

    def batch(self, time):
        try:
            return self.placer.batch(UTC + time)
        except Unusable:
            return []

    def _measured(self, point):
        error = complex(self._random.gauss(0, self._noise), self._random.gauss(0, self._noise))
        return self.road.geodetic(point + error)


class SensorsThroughBsm(Sensors):
    """Sends what the radio hears as BSMs with changing IDs, and two senders that would mislead."""

    def __init__(self, setup, plain):
        super().__init__(setup.world, setup.traffic.seat, setup.start_gap)
        self._receiver = Receiver(plain, Road(), setup.settings)
        self._step = setup.settings.timing.step
        speed = setup.traffic.start_speed
        for before in (self._step * k for k in range(-10, 0)):  # the ego starts under way
            self._position = speed * before
            self._receiver.move(ORIGIN + before, self._position, speed)

    def sense(self, time, ego_position, samples):
        sensed, receiver = super().sense(time, ego_position, samples), self._receiver
        receiver.move(time, ego_position, (ego_position - self._position) / self._step)
        self._position = ego_position
        for car in sensed.senders:
            pseudonym = 1000 * int(time / 60 + car.id / 7) + car.id
            rear = ego_position + car.distance
            receiver.hear(time, pseudonym, rear, car.speed, accel=car.acceleration)
        beside = ego_position + sensed.true_gap + 25 + 10 * sin(time / 9)
        receiver.hear(time, 998, beside, 18 + 8 * sin(0.3 * time), LANE)
        oncoming = ego_position + 350 - (ego_position + 25 * time) % 450
        receiver.hear(time, 999, oncoming, 25.0, -LANE, turn=pi)
        return sensed._replace(senders=receiver.batch(time))


def energy_ratio(plain, source, **options):
    """Through BSMs over direct. Prints it, for the table in the documentation."""
    setup = Options(**options).setup(source)
    direct, through_bsm = run(setup).summary, run(setup, SensorsThroughBsm(setup, plain)).summary
    energies = direct["energy_kj_per_kg"], through_bsm["energy_kj_per_kg"]
    print(f"\n{source.name} {options}: {energies[0]:.4f} direct, {energies[1]:.4f} kJ/kg as BSMs")
    assert through_bsm["steps"] == direct["steps"]
    return energies[1] / energies[0]


@pytest.mark.long
@pytest.mark.parametrize("number", os.environ.get("SAFE_CCC_MICHIGAN_RUNS", "5").split(","))
def test_real_traffic_as_bsms_takes_the_same_energy(plain, michigan, number):
    assert energy_ratio(plain, michigan(number), retune=False) == pytest.approx(1, abs=0.03)


def test_synthetic_traffic_as_bsms_takes_the_same_energy(plain, repository):
    bag = repository / "bags/synthetic_1"
    assert energy_ratio(plain, bag, beta="0,0.2,0.6", stop=150) == pytest.approx(1, abs=0.03)


def test_the_energy_check_notices_senders_that_are_lost(plain, repository):
    bag, deaf = repository / "bags/synthetic_1", {"v2x_reach": 50}
    assert energy_ratio(plain, bag, beta="0,0.2,0.6", stop=150, set=deaf) > 1.03


PLATOON = {k: (50.0 * k, 0.0) for k in range(1, 7)} | {7: (120.0, LANE), 8: (270.0, -LANE)}


def misplacement(receiver, senders=PLATOON, every=1, lifetime=1e9, since=2.0, heading=True):
    """The worst errors along and across the road, over 30 s at 25 m/s."""
    errors = []
    for index in range(300):
        time, bumper = index / 10, 2.5 * index
        receiver.move(time, bumper, 25.0)
        for key, (distance, left) in senders.items():
            if (index + key) % every == 0:
                pseudonym = 100 * int(time / lifetime) + key
                receiver.hear(time, pseudonym, bumper + distance, 25.0, left, heading=heading)
        batch = receiver.batch(time)
        for sender in batch if time >= since else ():
            distance, left = senders[sender.id % 100]
            errors.append(
                (sender.distance - distance, sender.lateral_offset - left, sender.heading)
            )
    assert len(errors) >= 0.95 * len(senders) * (30 - since) * 10 / every
    worst = np.abs(errors).max(axis=0)
    print(f"\nworst error {worst[0]:.2f} m along, {worst[1]:.2f} m across")
    assert worst[2] < 0.15
    return worst[:2]


@pytest.mark.parametrize(
    ("road", "traffic"),
    [
        ({}, {}),
        ({"radius": 120.0, "wavelength": 400.0}, {"since": 3.0}),
        ({"origin": (-16.8, 179.998)}, {}),
        ({"origin": (78.2, 15.6)}, {}),
        ({}, {"every": 10, "since": 3.0}),
        ({}, {"lifetime": 3.0}),
        ({}, {"heading": False, "since": 3.0}),
        ({}, {"senders": {1: (300.0, 0.0)}, "since": 13.0}),
    ],
    ids=["bends", "tight", "date line", "arctic", "1 Hz", "new IDs", "no heading", "lone"],
)
def test_senders_up_to_300_m_ahead_are_placed_in_their_lanes(plain, road, traffic):
    along, across = misplacement(Receiver(plain, Road(**road)), **traffic)
    assert along < 1.0
    assert across < 1.0


def test_noisy_positions_and_headings_leave_senders_in_their_lanes(plain):
    along, across = misplacement(Receiver(plain, Road(), noise=0.2), since=3.0)
    assert along < 2.0
    assert across < LANE / 2


def test_a_sender_that_changes_lanes_does_not_take_our_lane_along(plain):
    receiver = Receiver(plain, Road())
    for index in range(200):
        time, bumper = index / 10, 2.5 * index
        receiver.move(time, bumper, 25.0)
        left = LANE * np.clip((time - 14) / 4, 0, 1)
        receiver.hear(time, 1, bumper + 150, 25.0, left, turn=0.035 * (0 < left < LANE))
        receiver.hear(time, 2, bumper + 200, 25.0)
        receiver.hear(time, 3, bumper + 250, 25.0)
        batch = receiver.batch(time)
    assert [sender.lateral_offset for sender in batch] == pytest.approx([LANE, 0, 0], abs=0.5)


def drive_off(plain, steps=20):
    receiver = Receiver(plain, Road())
    for index in range(steps + 1):
        receiver.move(index / 10, 2.0 * index, 20.0)
    return receiver


def test_a_late_message_is_placed_from_where_we_were_then(plain):
    receiver = drive_off(plain)
    receiver.hear(1.5, 1, 30 + 40, 20.0)
    receiver.hear(1.4, 1, 28 + 40, 20.0)  # overtaken on the way
    receiver.hear(2.0, 2, 40 + 50, 20.0, LANE, turn=pi)
    receiver.hear(2.0, 3, 40 - 30, 20.0)
    late, oncoming, behind = receiver.batch(2.0)
    assert (late.latency, late.distance) == pytest.approx((0.5, 40), abs=0.1)
    assert (abs(oncoming.heading), oncoming.lateral_offset) == pytest.approx((pi, LANE), abs=0.4)
    assert behind.distance == pytest.approx(-30, abs=0.3)
    assert receiver.batch(2.0) == []


def test_odometry_bridges_a_lost_fix_but_not_for_long(plain):
    receiver = drive_off(plain)
    with pytest.raises(Unusable, match="no GNSS fix"):
        receiver.move(2.1, 42.0, 20.0, status=-1)
    for index in range(22, 40):
        receiver.move(index / 10, 2.0 * index, 20.0, status=None)
    receiver.hear(3.9, 1, 78 + 20, 20.0)
    assert receiver.batch(3.9)[0][2:4] == pytest.approx((20, 0), abs=0.3)
    receiver.move(4.1, 82.0, 20.0, status=None)
    with pytest.raises(Unusable, match="fix stale"):
        receiver.placer.batch(UTC + 4.1)


def test_the_heading_needs_motion_and_then_outlasts_a_stop(plain):
    with pytest.raises(Unusable, match="heading unknown"):
        drive_off(plain, steps=1).placer.batch(UTC + 0.1)
    receiver = drive_off(plain)
    for index in range(21, 600):
        receiver.move(index / 10, 41.0, 0.0)
    receiver.hear(59.9, 1, 51.0, 0.0)
    assert receiver.batch(59.9)[0][2:4] == pytest.approx((10, 0), abs=0.2)


def test_it_recovers_when_a_looped_bag_sends_the_clock_back(plain):
    receiver = Receiver(plain, Road())
    misplacement(receiver)
    assert misplacement(receiver, since=3.0).max() < 1.0


def test_memory_stays_flat_with_ever_new_ids(plain):
    receiver, sizes = Receiver(plain, Road()), []
    for index in range(1200):
        time, bumper = index / 10, 3.0 * index
        receiver.move(time, bumper, 30.0)
        for key in range(5):
            receiver.hear(time, 5 * index + key, bumper + 40 * key, 30.0)
        receiver.batch(time)
        sizes.append(len(receiver.placer.trails))
    assert 0 < max(sizes[800:]) <= 1.2 * max(sizes[:400])
