"""The closed loop offline: sensors, Cruise and plant, in the order of the ROS graph's lockstep."""

from collections.abc import Callable
from itertools import islice
from time import perf_counter

from safe_ccc.cruise import Cruise
from safe_ccc.sim.faults import FaultyCruise, corrupt_speed
from safe_ccc.sim.outcome import PLACES_EVERY, RunLog
from safe_ccc.sim.plant import Plant
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc_common.signals import ORIGIN, step_time
from v2v_sim.world.sensors import Measurements, Sensors, frames

# Comes between the sensors and Cruise, with the time in s since the start. It may act on Cruise as
# a driver would, and returns what Cruise is to sense.
Disturbance = Callable[[float, Cruise, Measurements], Measurements]


def run(
    setup: Setup,
    sensors: Sensors | None = None,
    disturbance: Disturbance | None = None,
    on_step: Callable[[float, Measurements, Cruise], None] | None = None,
) -> Result:
    """Drives until the traffic ends, or up to and including the step that starts in a collision.

    `on_step` may watch each control step, given our position in m.
    """
    settings, step = setup.settings, setup.settings.timing.step
    sensors = sensors or Sensors(setup.world, setup.traffic.seat, setup.start_gap)
    faulty = settings.injection.fault != "none"
    cruise = (FaultyCruise if faulty else Cruise).from_settings(settings)
    plant = Plant(settings, ORIGIN, setup.traffic.start_speed)
    log = RunLog(step)
    began = perf_counter()
    for index, samples in enumerate(islice(frames(setup.traffic), setup.steps)):
        now = plant.time
        sensed = sensors.sense(now, plant.position, samples)
        if disturbance:
            sensed = disturbance(round(index * step, 9), cruise, sensed)
        radar, senders, gap, lead_speed = sensed
        speed = plant.speed
        if faulty:
            speed = corrupt_speed(speed, settings.injection.fault_at(now - ORIGIN))
        limits = setup.limits_from(plant.position) if setup.limits else ()
        command = cruise.step_signals(now, speed, radar, senders, None, limits)
        if on_step:
            on_step(plant.position, sensed, cruise)
        if index % PLACES_EVERY == 0:
            log.follow(cruise.status.places)
        accel, desired, reason, _, _ = command
        plant.command(now, accel)
        motion = plant.advance(step_time(index + 1, step))
        log.add(gap, lead_speed, motion, desired, accel, reason, command.source, command.alert)
        if gap <= 0:
            break
    log.retunes = cruise.retunes
    return Result(setup, log.close(cruise.settings.gains.beta, perf_counter() - began))
