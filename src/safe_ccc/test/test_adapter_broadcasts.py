"""Units, unavailable values and clocks of BSMs and CAMs."""

from datetime import datetime, timezone
from math import isnan, nan, pi
from types import SimpleNamespace as Fields

import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.adapters.broadcasts import DECODERS, from_cam, from_carma_bsm, from_j2735_bsm
from safe_ccc.adapters.catalog import ADAPTERS
from safe_ccc.parameters.settings import DECLARED, Settings
from safe_ccc.safety.watchdog import Unusable

SETTINGS = Settings()
NEW_YEAR = datetime(2025, 1, 1, tzinfo=timezone.utc).timestamp()
NOW = NEW_YEAR + 30.1


def bsm(accel=-150, length=520, gear=2, has=(), **fields):
    core = {"sec_mark": 30_000, "latitude": 422_800_000, "longitude": -837_400_000}
    core |= {"heading": 14_400, "speed": 1000, "id": [0, 0, 1, 2], **fields}
    flags = [{"presence_vector": bits} for bits in has] or [{}] * 3
    return Fields(
        core_data=Fields(
            accel_set=Fields(longitudinal=accel, **flags[1]),
            size=Fields(vehicle_length=length, **flags[2]),
            transmission=Fields(transmission_state=gear),
            **core,
            **flags[0],
        )
    )


def carma(has=(55, 1, 2), **fields):
    si = {"latitude": 42.28, "longitude": -83.74, "heading": 180.0, "speed": 20.0}
    return bsm(-1.5, 5.2, has=has, **si | fields)


def cam(sent=NOW - 0.1, release=1, choice=0, **values):
    since_2004 = sent - datetime(2004, 1, 1, tzinfo=timezone.utc).timestamp() + 5
    values = {
        **{"latitude": 422_800_000, "longitude": -837_400_000, "heading": 1800, "speed": 2000},
        **{"accel": -15, "length": 52, "direction": 0, "station": 5, "id": 258},
        **{"time": round(1000 * since_2004) % 65_536, **values},
    }
    v = Fields(**{name: Fields(value=value) for name, value in values.items()})
    vehicle = Fields(
        heading=Fields(heading_value=v.heading),
        speed=Fields(speed_value=v.speed),
        drive_direction=v.direction,
        vehicle_length=Fields(vehicle_length_value=v.length),
        longitudinal_acceleration=Fields(
            **{"longitudinal_acceleration_value" if release == 1 else "value": v.accel}
        ),
    )
    position = Fields(latitude=v.latitude, longitude=v.longitude)
    parameters = Fields(
        basic_container=Fields(station_type=v.station, reference_position=position),
        high_frequency_container=Fields(
            choice=choice, basic_vehicle_container_high_frequency=vehicle
        ),
    )
    payload = Fields(generation_delta_time=v.time, cam_parameters=parameters)
    return Fields(header=Fields(station_id=v.id), cam=payload)


def decoded(message, now=NOW, settings=SETTINGS):
    if hasattr(message, "cam"):
        return from_cam(message, now, settings)
    decode = from_carma_bsm if hasattr(message.core_data, "presence_vector") else from_j2735_bsm
    return decode(message, now, settings)


@pytest.mark.parametrize(
    ("message", "to_rear"), [(bsm(), 2.6), (carma(), 2.6), (cam(), 5.2), (cam(release=2), 5.2)]
)
def test_every_form_gives_the_same_vehicle(message, to_rear):
    expected = 258, NOW - 0.1, 42.28, -83.74, -pi / 2, 20, -1.5, to_rear
    assert decoded(message) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "message",
    [
        *(bsm(latitude=900_000_001), bsm(longitude=1_800_000_001), bsm(speed=8191)),
        *(cam(latitude=900_000_001), cam(longitude=1_800_000_001)),
        *(cam(speed=16_383), cam(speed=16_382)),
        *(carma((55 - bit, 1, 2)) for bit in (2, 4, 16)),
        *(carma(latitude=nan), carma(speed=nan)),
    ],
)
def test_a_message_without_position_or_speed_is_refused(message):
    with pytest.raises(Unusable, match="has no"):
        decoded(message)


@pytest.mark.parametrize(
    ("message", "to_rear"),
    [
        (bsm(2001, 0, heading=28_800), 2.4),
        (carma((55 - 32, 0, 0)), 2.4),
        (cam(accel=161, length=1023, heading=3601), 4.8),
    ],
)
def test_other_unavailable_values_are_not_read_as_numbers(message, to_rear):
    broadcast = decoded(message)
    assert isnan(broadcast.heading)
    assert isnan(broadcast.acceleration)
    assert broadcast.to_rear == to_rear


@pytest.mark.parametrize("message", [bsm(gear=3), cam(direction=1)])
def test_a_reversing_vehicle_is_not_driving_away(message):
    assert decoded(message).speed == 0


@pytest.mark.parametrize("message", [cam(choice=1), cam(station=1), cam(station=15)])
def test_only_vehicles_are_senders(message):
    assert decoded(message) is None


@given(st.integers(0, 10**11), st.integers(-40, 1900))
def test_the_time_survives_any_wrap_around(since, age):
    sent = NEW_YEAR + since / 1000
    for message in bsm(sec_mark=since % 60_000), cam(sent):
        assert decoded(message, sent + age / 1000).time == pytest.approx(sent, abs=1e-4)


def test_a_leap_second_is_the_second_that_unix_time_repeats():
    time = decoded(bsm(sec_mark=60_400), NEW_YEAR - 0.5).time
    assert time == pytest.approx(NEW_YEAR - 0.6, abs=1e-4)


@pytest.mark.parametrize("message", [bsm(sec_mark=65_535), bsm(sec_mark=61_000), carma((54, 1, 2))])
def test_a_message_without_a_time_is_dated_by_its_arrival(message):
    assert decoded(message).time == NOW


@pytest.mark.parametrize("message", [bsm(sec_mark=20_000), bsm(sec_mark=31_000), cam(NOW + 1)])
def test_a_clock_that_is_off_is_named_and_can_be_ignored(message):
    with pytest.raises(Unusable, match="v2x_time"):
        decoded(message)
    assert decoded(message, settings=SETTINGS.updated({"v2x_time": "arrival"})).time == NOW


def test_a_further_leap_second_is_a_parameter():
    time = decoded(cam(NOW + 1), settings=SETTINGS.updated({"leap_seconds": 6})).time
    assert time == pytest.approx(NOW, abs=1e-4)


@pytest.mark.parametrize("key", ["bsm", "cam"])
def test_every_package_on_offer_has_a_decoder(key):
    assert ADAPTERS[key].packages == DECLARED[f"{key}_package"].spec.choices
    assert set(ADAPTERS[key].packages) <= DECODERS.keys()
