"""A step of the system clock neither silences the nodes nor stops the vehicle."""

import os
import shutil
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from safe_ccc.nodes.steady_time import SteadyTime

MAX_AGE = 0.25


class Clocks:
    def __init__(self):
        self.elapsed = self.shift = 0.0
        self.time = SteadyTime(MAX_AGE, self.system, lambda: round(self.elapsed * 1e9))

    def system(self):
        return round(self.stamp() * 1e9)

    def stamp(self):
        return 1000 + self.elapsed + self.shift


@pytest.mark.parametrize("step", [-3600, -5, -0.3, -0.1, -0.001, 0.001, 0.1, 5, 3600])
@pytest.mark.parametrize("latency", [0.0, 0.04, 0.2])
def test_time_runs_on_and_no_message_seems_fresher_than_it_is(step, latency):
    """A message is stamped either when it is measured, or on arrival with its latency taken off."""
    clocks, stamps = Clocks(), []
    delay = round(latency / 0.01)
    for tick in range(800):
        clocks.elapsed, clocks.shift = 0.01 * tick, step * (tick >= 100)
        stamps.append(clocks.stamp())
        now = clocks.time.now()
        assert now == pytest.approx(1000 + clocks.elapsed, abs=1e-6)
        assert clocks.time.to_stamp(now) == pytest.approx(clocks.stamp(), abs=1e-6)
        for stamp in (stamps[-1 - delay], clocks.stamp() - latency) if tick >= delay else ():
            age = now - clocks.time.from_stamp(stamp)
            assert age >= latency - 1e-6
            if not 100 <= tick <= 150:
                assert age == pytest.approx(latency, abs=1e-6)


def test_being_held_up_between_two_readings_is_no_step():
    steady = iter([0, 10**9, 3 * 10**9])
    system = iter([50 * 10**9, 52 * 10**9])
    steady_time = SteadyTime(MAX_AGE, system.__next__, steady.__next__)
    assert steady_time.to_stamp(steady_time.now()) == 53


@pytest.mark.real_time
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_accel_safe_has_no_gap_when_the_clock_steps(outsider, start_node, tmp_path):
    from geometry_msgs.msg import AccelStamped
    from nav_msgs.msg import Odometry
    from safe_ccc_msgs.msg import FilterStatus, Radar
    from std_srvs.srv import SetBool

    from safe_ccc_common.nodes.base import seconds, stamped

    source = Path(__file__).with_name("data") / "stepped_clock.c"
    library, file = tmp_path / "stepped_clock.so", tmp_path / "shift"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    file.write_bytes(bytes(8))
    stepped = os.environ | {"LD_PRELOAD": str(library), "CLOCK_SHIFT": str(file)}
    patient = "input_timeout:=1", "bridge_time:=0.2"  # with a busy machine, but not with 5 s
    start_node("cbf_filter", *patient, env=stepped)
    controller = start_node("ccc_controller", *patient, env=stepped)

    node, shift, commands = outsider.node, 0, []
    odom, radar = (
        node.create_publisher(Odometry, "odom", 1),
        node.create_publisher(Radar, "radar", 1),
    )
    statuses = outsider.collect(FilterStatus, "filter_status")

    def sense():
        now, motion = time.time() + shift, Odometry()
        motion.twist.twist.linear.x = 20.0
        odom.publish(stamped(motion, now))
        radar.publish(stamped(Radar(status=Radar.TARGET, gap=80.0, lead_speed=20.0), now))

    def on_command(command):
        commands.append((time.monotonic(), seconds(command.header.stamp) - time.time()))

    def drive_with(new_shift):
        nonlocal shift
        shift, end = new_shift, time.monotonic() + 1
        with file.open("r+b") as opened:
            opened.write(struct.pack("q", shift))
        outsider.wait_for(lambda: commands and commands[-1][0] > end)
        assert commands[-1][1] == pytest.approx(shift, abs=1)

    node.create_timer(0.05, sense)
    node.create_subscription(AccelStamped, "accel_safe", on_command, 100)
    outsider.wait_for(lambda: outsider.call(SetBool, "engage", data=True).success)
    drive_with(0)
    del commands[:], statuses[:]
    for new_shift in (-5, 0):
        drive_with(new_shift)
    assert {status.state for status in statuses} == {FilterStatus.ACTIVE}
    assert min(status.accel_safe for status in statuses) >= 0

    controller.kill()  # now only the filter's own timer is left
    for new_shift in (-5, 0):
        drive_with(new_shift)
    assert statuses[-1].reason == "stopping: command stale"
    # A timer on the system clock would stall for the whole 5 s.
    assert np.diff([arrival for arrival, _ in commands]).max() < 1
