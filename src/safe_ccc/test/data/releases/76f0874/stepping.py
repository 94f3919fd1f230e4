"""Uses `Cruise` in every way that this release's docs/python.md describes."""

from math import isnan, nan

from safe_ccc import Command, Cruise, InputError, Lead, Sender, run, shipped_bags

cruise = Cruise(profile="default", set={"v_max": 28})
command = cruise.step(0.0, 22.0, Lead(gap=45.0, speed=21.0), [Sender(7, distance=80.0, speed=19.0)])
accel, desired, reason, commanding, state = command
assert command == Command(accel, desired, reason, commanding, state)
assert commanding and -6 <= command.accel <= command.desired
assert cruise.step(0.1, 22.0, Lead(8.0, 10.0, 1, 0.0), (), 2.0).accel < 0
assert cruise.settings.policy.v_max == 28 and not cruise.retunes

cruise = Cruise(driver=True, retune=False)
sender = Sender(7, 90.0, 20.0, acceleration=nan, lateral_offset=0.0, heading=0.0, age=0.0)
assert isnan(cruise.step(5.0, 20.0, Lead(60.0, 20.0, id=0, age=0.0), senders=[sender]).accel)
assert cruise.engage() == "" and cruise.step(5.1, 20.0, None, desired=0.0).commanding
cruise.configure(v_max=25)
try:
    cruise.configure(v_max=20, tau=-1)
except InputError:
    assert cruise.settings.policy.v_max == 25
else:
    raise AssertionError("a negative tau was accepted")
cruise.override(True)
assert not cruise.step(5.2, 20.0, None).commanding and cruise.engage()
cruise.override(False)
cruise.disengage()
assert isinstance(cruise.clear_fault(), str)

assert set(run(shipped_bags()[0], stop=5, retune=False).saving_pct) == {"acc", "recorded"}
