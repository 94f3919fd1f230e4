"""The gate between the filter and the vehicle, and the two drive commands."""

from copy import deepcopy
from math import cos, inf, isnan, nan, sin
from types import SimpleNamespace as Fields

import pytest
from hypothesis import given
from hypothesis import strategies as st

from safe_ccc.adapters.commanding import CommandAdapter
from safe_ccc.adapters.drive_commands import ACKERMANN, AUTOWARE_CONTROL
from safe_ccc.adapters.odometry import OwnMotion
from safe_ccc.parameters.profiles import share
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.gate import CommandGate, Setpoint
from safe_ccc.sim.options import Options
from safe_ccc.sim.scenarios.autoware import RAISED_STOP, STOCK_STOP, autoware_scenarios
from safe_ccc.sim.scenarios.campaign import examine

SETTINGS = Settings()
FULL, FIRM = -SETTINGS.vehicle.max_braking, -SETTINGS.comfort.comfort_braking
HORIZON = SETTINGS.vehicle.delay + SETTINGS.output.speed_preview


def engaged(plain, accel=1.0, speed=20.0):
    """A gate at t = 10 s, with odometry that lasts until 12 s."""
    own = OwnMotion(2.0)
    own.take(plain.odom(10.0, speed))
    gate = CommandGate(own, SETTINGS)
    gate.on_steering(10.0)
    gate.on_accel(10.0, accel)
    return gate


def control(velocity=5.0, acceleration=0.7, defined=True):
    return Fields(
        stamp="then",
        lateral=Fields(stamp="then", steering_tire_angle=0.1, steering_tire_rotation_rate=0.2),
        longitudinal=Fields(
            velocity=velocity, acceleration=acceleration, is_defined_acceleration=defined
        ),
    )


def ackermann(speed=5.0, acceleration=0.7):
    steering = {"steering_angle": 0.1, "steering_angle_velocity": 0.2}
    drive = Fields(speed=speed, acceleration=acceleration, jerk=0.3, **steering)
    return Fields(header=Fields(stamp="then", frame_id="base_link"), drive=drive)


class Adapting:
    """A command adapter that has heard upstream. The pitch in rad is positive uphill."""

    def __init__(
        self, plain, form=AUTOWARE_CONTROL, speed=20.0, yaw_rate=0.0, pitch=0.0, yaw=0.0, **values
    ):
        self.now, self.sent, self.complaints = 10.0, [], []
        self.adapter = CommandAdapter(
            form,
            SETTINGS.updated(values),
            lambda upstream, setpoint: self.sent.append(setpoint),
            self.complaints.append,
        )
        self._odom = lambda: plain.odom(self.now, speed, yaw_rate)
        up, left = -pitch / 2, yaw / 2
        self._orientation = Fields(
            x=-sin(left) * sin(up),
            y=cos(left) * sin(up),
            z=sin(left) * cos(up),
            w=cos(left) * cos(up),
        )
        self.adapter.on_status(9.9, 9.9, False, nan)
        self.upstream(control() if form is AUTOWARE_CONTROL else ackermann())

    def upstream(self, command):
        odom = self._odom()
        odom.pose.pose.orientation = self._orientation
        self.adapter.speedometer.take(self.now, odom)
        self.adapter.on_upstream(self.now, command)

    def accel(self, accel):
        self.adapter.on_accel(self.now, self.now, accel)
        return self.sent[-1]


def test_the_safe_acceleration_comes_with_a_speed_to_match(plain):
    assert engaged(plain).setpoint(10.1) == (pytest.approx(20 + HORIZON), 1.0, "")
    assert engaged(plain, -3.0, speed=1.0).setpoint(10.1).speed == 0


def test_easing_off_the_brake_does_not_ask_for_more_speed_than_will_be_left(plain):
    gate = engaged(plain, FULL)
    gate.setpoint(10.0)
    gate.on_accel(10.1, -0.1)
    assert gate.setpoint(10.1).speed < 20 + FULL * SETTINGS.vehicle.delay


def test_it_brakes_fully_when_accel_safe_stops_even_if_the_status_goes_on(plain):
    gate = engaged(plain)
    gate.on_status(10.3, True, 1.0)
    assert gate.setpoint(10.3)[1:] == (FULL, "accel_safe stale")
    gate.on_accel(10.4, 0.5)
    assert gate.setpoint(10.4)[1:] == (0.5, "")


@pytest.mark.parametrize(("stamp", "accel"), [(10.1, nan), (10.1, inf), (11.0, 1.0)])
def test_it_brakes_fully_on_a_bad_accel_safe(plain, stamp, accel):
    gate = engaged(plain)
    gate.on_accel(stamp, accel)
    assert gate.setpoint(10.1).accel == FULL


@pytest.mark.parametrize(("safe", "sent"), [(1.0, FIRM), (-5.0, -5.0)])
def test_it_stops_when_nobody_steers(plain, safe, sent):
    gate = engaged(plain)
    gate.on_accel(10.6, safe)
    assert gate.setpoint(10.6)[1:] == (sent, "upstream command stale")


def test_it_does_not_accelerate_without_odometry(plain):
    gate = engaged(plain)
    gate.on_steering(13.0)
    gate.on_accel(13.0, 1.0)
    assert gate.setpoint(13.0) == (0, 0, "odometry stale")


def test_the_newest_word_of_the_filter_decides_who_drives(plain):
    gate = CommandGate(OwnMotion(0.25), SETTINGS)
    assert gate.engaged is None
    gate.on_status(10.0, True, -0.5)  # ahead of its accel_safe
    gate.on_steering(10.0)
    assert (gate.engaged, gate.setpoint(10.0).accel) == (True, -0.5)
    gate.on_status(9.9, False, nan)
    assert gate.engaged
    gate.on_status(10.2, False, nan)
    gate.on_accel(10.1, 1.0)
    assert gate.engaged is False
    gate.on_accel(1.0, -0.2)  # the clock was reset
    gate.on_steering(1.0)
    assert (gate.engaged, gate.setpoint(1.0).accel) == (True, -0.2)


@pytest.mark.parametrize("now", [10.0, 10.1, 10.24, 10.5])
def test_one_override_is_enough_however_soon_after_the_filter_died(plain, now):
    gate = engaged(plain)
    gate.on_override(now)
    assert gate.engaged is False


def test_after_an_override_only_a_new_engagement_takes_the_vehicle_back(plain):
    gate = engaged(plain)
    gate.on_override(10.05)
    gate.on_accel(10.1, 1.0)  # the filter has missed the signal
    gate.on_status(10.1, True, 1.0)
    assert gate.engaged is False
    gate.on_status(10.2, False, nan)
    gate.on_accel(10.3, 1.0)
    assert gate.engaged


def test_an_engagement_that_was_under_way_loses_to_the_override(plain):
    gate = CommandGate(OwnMotion(0.25), SETTINGS)
    gate.on_status(9.9, False, nan)
    gate.on_override(10.01)
    gate.on_accel(10.0, 1.0)
    assert gate.engaged is False


@pytest.mark.parametrize("step", [-0.001, -0.04, -0.3, -5.0])
def test_the_gate_follows_the_filter_across_a_step_back_of_the_clock(plain, step):
    bench = Adapting(plain)
    bench.accel(2.0)
    bench.now += step
    bench.upstream(control())
    assert bench.accel(-5.0)[1:] == (-5.0, "")


def test_a_command_that_was_refused_does_not_come_back_when_the_clock_reaches_it(plain):
    gate = engaged(plain)
    gate.on_accel(10.4, 2.0)
    assert gate.setpoint(10.1).accel == gate.setpoint(10.4).accel == FULL


@pytest.mark.parametrize("speed", [-0.2, 0.0, 0.5, 20.0])
@pytest.mark.parametrize("guarding", [False, True])
@pytest.mark.parametrize(
    ("form", "upstream"), [(AUTOWARE_CONTROL, control(-1.0, 0.5)), (ACKERMANN, ackermann(-1.0))]
)
def test_reversing_stops_the_vehicle_and_says_why(plain, form, upstream, guarding, speed):
    bench = Adapting(plain, form, speed, guard_upstream=guarding)
    bench.upstream(upstream)
    assert bench.accel(0.5) == (0.0, FIRM, "upstream command in reverse")
    assert bench.complaints[-1] == "braking: upstream command in reverse"
    assert bench.adapter.request(bench.now, upstream) <= 0


def test_a_speed_that_jumps_up_does_not_turn_braking_into_speeding_up(plain):
    bench = Adapting(plain, ACKERMANN)
    bench.adapter.speedometer.take(bench.now, plain.odom(bench.now, 72.0))
    assert bench.accel(-1.5).speed < 20


def test_the_gate_needs_no_yaw_rate(plain):
    bench = Adapting(plain, yaw_rate=nan)
    assert bench.accel(1.0) == (pytest.approx(20 + HORIZON), 1.0, "")


@pytest.mark.parametrize(
    ("speed", "why"), [(nan, "not finite"), (1e3, "implausible"), (-9.0, "in reverse")]
)
def test_without_a_speed_the_gate_says_why_it_commands_none(plain, speed, why):
    bench = Adapting(plain, ACKERMANN, speed)
    assert bench.accel(1.0) == (0.0, 0.0, f"odometry {why}")
    assert bench.complaints == [f"braking: odometry {why}"]


@pytest.mark.parametrize("yaw", [0.0, 2.0])
@pytest.mark.parametrize(("pitch", "gravity"), [(-0.06, -0.588), (0.06, 0.588), (0.5, 0.981)])
def test_autoware_gets_gravity_on_top_and_is_asked_without_it(plain, pitch, gravity, yaw):
    bench = Adapting(plain, pitch=pitch, yaw=yaw)
    assert bench.accel(-1.0).accel == pytest.approx(-1 + gravity, abs=1e-3)
    asked = bench.adapter.request(bench.now, control(20.0, 0.5 + gravity))
    assert asked == pytest.approx(0.5, abs=1e-3)


def test_gravity_is_left_out_where_it_would_do_harm(plain):
    assert Adapting(plain, ACKERMANN, pitch=0.06).accel(-1.0).accel == -1
    assert Adapting(plain, pitch=0.06, slope_compensation=False).accel(-1.0).accel == -1
    assert Adapting(plain, speed=0.0, pitch=0.06).accel(-0.2).accel == -0.2


def test_an_unknown_pitch_counts_as_the_steepest_descent(plain):
    assert Adapting(plain, pitch=nan).accel(1.0)[1:] == (pytest.approx(-0.981), "pitch not finite")


def test_autoware_steering_is_untouched():
    upstream = control()
    merged = AUTOWARE_CONTROL.merged(upstream, Setpoint(18.0, -2.0), "now")
    assert upstream == control()
    assert (merged.stamp, merged.lateral) == ("now", control().lateral)
    assert merged.longitudinal == Fields(stamp="now", **vars(control(18.0, -2.0).longitudinal))


@given(st.floats(-6, 2), st.floats(0, 40))
def test_ackermann_gets_a_magnitude_that_is_never_zero(plain, accel, speed):
    upstream = ackermann()
    before = deepcopy(upstream)
    drive = ACKERMANN.merged(upstream, engaged(plain, accel, speed).setpoint(10.0), "now").drive
    assert upstream == before
    assert (drive.steering_angle, drive.steering_angle_velocity, drive.jerk) == (0.1, 0.2, 0)
    assert 0 < drive.acceleration == pytest.approx(abs(accel), abs=1e-3)
    assert drive.speed >= 0
    assert (drive.speed - speed) * accel >= 0


@pytest.mark.parametrize(
    ("form", "upstream", "desired"),
    [
        (AUTOWARE_CONTROL, control(25.0, -0.7), -0.7),
        (AUTOWARE_CONTROL, control(25.0, 0.0), 0.0),
        (AUTOWARE_CONTROL, control(25.0, -0.7, defined=False), -0.7),
        (AUTOWARE_CONTROL, control(19.0, 0.0, defined=False), -1 / HORIZON),
        (ACKERMANN, ackermann(30.0, 0.7), 0.7),
        (ACKERMANN, ackermann(10.0, 0.7), -0.7),
        (ACKERMANN, ackermann(20.0, 0.7), 0.0),
        (ACKERMANN, ackermann(0.0, 0.0), FULL),
    ],
)
def test_what_upstream_asks_for_at_20_m_s(plain, form, upstream, desired):
    assert form.desired(upstream, engaged(plain), 10.0) == pytest.approx(desired)


@pytest.mark.parametrize("upstream", [ackermann(nan), ackermann(inf), ackermann(25.0, nan)])
def test_a_damaged_request_stays_damaged_for_the_filter_to_see(plain, upstream):
    assert isnan(ACKERMANN.desired(upstream, engaged(plain), 10.0))


def test_the_accelerator_has_the_vehicle_until_the_filter_commands_again(plain):
    bench = Adapting(plain)
    bench.accel(-1.0)
    bench.adapter.on_status(bench.now, bench.now, False, nan, paused=True)
    bench.upstream(control())
    assert (bench.sent[-1], bench.complaints) == (None, [])
    bench.now += 0.1
    bench.adapter.on_status(bench.now, bench.now, True, -0.5)  # which has overtaken accel_safe
    bench.upstream(control())
    assert bench.sent[-1][1:] == (-0.5, "")


@pytest.mark.parametrize("paused", [False, True])
@pytest.mark.parametrize("released", [False, True])
def test_for_a_dead_filter_the_gate_yields_while_it_hears_the_accelerator(plain, paused, released):
    bench = Adapting(plain, ACKERMANN)
    bench.accel(1.0)
    bench.adapter.on_status(bench.now, bench.now, not paused, nan if paused else 1.0, paused)
    bench.adapter.on_accelerator(bench.now, True)
    bench.now += 0.5
    bench.upstream(ackermann())
    assert bench.sent[-1] is None
    if released:
        bench.adapter.on_accelerator(bench.now, False)
    else:
        bench.now += 0.3
    bench.adapter.watch(bench.now)
    assert bench.sent[-1][1:] == (FULL, "accel_safe stale")


def test_a_deactivated_gate_stops_the_vehicle_until_the_engagement_ends(plain):
    bench = Adapting(plain)
    bench.accel(1.0)
    for is_active in (False, True):
        bench.adapter.gate.on_activity(is_active)
        assert bench.accel(1.0)[1:] == (FIRM, "the output adapter was deactivated")
        assert bench.accel(FULL).accel == FULL
    bench.adapter.on_status(bench.now, bench.now, False, nan)
    assert bench.accel(1.0)[1:] == (1.0, "")


def test_autowares_own_emergency_stop_ends_the_promise_unless_it_is_raised():
    chosen = Options(config=share() / "config/autoware.yaml").settings()
    collisions = [
        examine(scenario, chosen).collision
        for stop in (STOCK_STOP, RAISED_STOP)
        for scenario in autoware_scenarios(chosen, chosen.policy.v_max, stop)
        if scenario.name == "autoware_emergency_down"
    ]
    assert collisions == [True, False]
