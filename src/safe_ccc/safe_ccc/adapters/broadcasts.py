"""SAE J2735 BSMs and ETSI CAMs, in SI units and on our clock."""

from math import isfinite, nan, radians
from typing import Any, NamedTuple

from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import TOP_SPEED, Unusable

MINUTE, LEAP_MINUTE = 60_000, 61_000  # ms
REVERSE_GEARS = 3  # of j2735_v2x_msgs/TransmissionState
# Bits of carma_v2x_msgs' presence vectors.
HAS_TIME, HAS_LATITUDE, HAS_LONGITUDE, HAS_SPEED, HAS_HEADING = 1, 2, 4, 16, 32
HAS_ACCELERATION, HAS_LENGTH = 1, 2

CAM_EPOCH = 1_072_915_200  # s; 2004-01-01 in Unix time
CAM_CYCLE = 65_536  # ms
VEHICLE_CONTAINER, BACKWARD = 0, 1
NOT_VEHICLES = (1, 13, 15)  # station types: pedestrian, animal and roadside unit


class Broadcast(NamedTuple):
    """One V2X message: its time in s, its speed in m/s and its acceleration in m/s²."""

    id: int
    time: float
    latitude: float  # degrees
    longitude: float
    heading: float  # rad, anticlockwise from east; NaN if unavailable
    speed: float  # 0 while it reverses
    acceleration: float  # NaN if unavailable
    to_rear: float  # m from the reported position back to the rear bumper


def from_j2735_bsm(message: Any, now: float, settings: Settings) -> Broadcast:
    """Decodes a j2735_v2x_msgs/BSM, which holds the standard's scaled integers."""
    core = message.core_data
    return _broadcast(
        int.from_bytes(bytes(core.id[:8]), "big"),
        _bsm_time(core.sec_mark, now, settings),
        _scaled(core.latitude, 1e-7, 900_000_001),
        _scaled(core.longitude, 1e-7, 1_800_000_001),
        _scaled(core.heading, 0.0125, 28_800),
        _scaled(core.speed, 0.02, 8191),
        _scaled(core.accel_set.longitudinal, 0.01, 2001),
        _length(0.01 * core.size.vehicle_length, settings) / 2,
        core.transmission.transmission_state == REVERSE_GEARS,
    )


def from_carma_bsm(message: Any, now: float, settings: Settings) -> Broadcast:
    """Decodes a carma_v2x_msgs/BSM, which holds SI units and flags of presence."""
    core = message.core_data
    has, accel, size = core.presence_vector, core.accel_set, core.size
    return _broadcast(
        int.from_bytes(bytes(core.id[:8]), "big"),
        _bsm_time(core.sec_mark, now, settings) if has & HAS_TIME else now,
        core.latitude if has & HAS_LATITUDE else nan,
        core.longitude if has & HAS_LONGITUDE else nan,
        core.heading if has & HAS_HEADING else nan,
        core.speed if has & HAS_SPEED else nan,
        accel.longitudinal if accel.presence_vector & HAS_ACCELERATION else nan,
        _length(size.vehicle_length if size.presence_vector & HAS_LENGTH else nan, settings) / 2,
        core.transmission.transmission_state == REVERSE_GEARS,
    )


def from_cam(message: Any, now: float, settings: Settings) -> Broadcast | None:
    """From either release of the CAM. None if the sender is no vehicle."""
    parameters = message.cam.cam_parameters
    basic, container = parameters.basic_container, parameters.high_frequency_container
    if container.choice != VEHICLE_CONTAINER or basic.station_type.value in NOT_VEHICLES:
        return None
    vehicle = container.basic_vehicle_container_high_frequency
    accel = vehicle.longitudinal_acceleration
    accel = accel.value if hasattr(accel, "value") else accel.longitudinal_acceleration_value
    clock = now - CAM_EPOCH + settings.v2x.leap_seconds
    age = _age(message.cam.generation_delta_time.value, clock, CAM_CYCLE, settings)
    return _broadcast(
        message.header.station_id.value,
        now - age,
        _scaled(basic.reference_position.latitude.value, 1e-7, 900_000_001),
        _scaled(basic.reference_position.longitude.value, 1e-7, 1_800_000_001),
        _scaled(vehicle.heading.heading_value.value, 0.1, 3601),
        _scaled(vehicle.speed.speed_value.value, 0.01, 16_383),
        _scaled(accel.value, 0.1, 161),
        _length(_scaled(vehicle.vehicle_length.vehicle_length_value.value, 0.1, 1022), settings),
        vehicle.drive_direction.value == BACKWARD,
    )


DECODERS = {
    "j2735_v2x_msgs": from_j2735_bsm,
    "carma_v2x_msgs": from_carma_bsm,
    "etsi_its_cam_msgs": from_cam,
    "etsi_its_cam_ts_msgs": from_cam,
}


def _broadcast(
    sender: int,
    time: float,
    latitude: float,
    longitude: float,
    bearing: float,
    speed: float,
    acceleration: float,
    to_rear: float,
    reversing: bool,
) -> Broadcast:
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise Unusable("a sender has no position")
    if not 0 <= speed <= TOP_SPEED:
        raise Unusable("a sender has no speed")
    if reversing:
        speed, acceleration = 0.0, nan
    heading = radians(90 - bearing) if isfinite(bearing) else nan
    return Broadcast(sender, time, latitude, longitude, heading, speed, acceleration, to_rear)


def _scaled(value: int, unit: float, unavailable: int) -> float:
    return value * unit if value < unavailable else nan


def _length(reported: float, settings: Settings) -> float:
    return reported if 0 < reported < 200 else settings.assumed_size.assumed_length


def _bsm_time(sec_mark: int, now: float, settings: Settings) -> float:
    if sec_mark >= LEAP_MINUTE:  # reserved or unavailable
        return now
    if sec_mark >= MINUTE:  # a leap second, for which Unix time repeats the second before
        sec_mark -= 1000
    return now - _age(sec_mark, now, MINUTE, settings)


def _age(mark: int, clock: float, cycle: int, settings: Settings) -> float:
    """Of a mark in ms that wraps around: the sender means the instant nearest to our clock."""
    if settings.v2x.v2x_time == "arrival":
        return 0.0
    age = ((1000 * clock - mark + cycle / 2) % cycle - cycle / 2) / 1000
    if not -settings.watchdog.clock_tolerance <= age <= settings.fusion.v2v_timeout:
        raise Unusable("a sender's time is far from ours; put our clock on UTC or set v2x_time")
    return age
