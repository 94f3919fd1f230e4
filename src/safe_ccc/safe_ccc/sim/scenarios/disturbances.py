"""What happens to a cruise control in everyday driving, beyond traffic and parameters."""

from safe_ccc.cruise import Cruise
from safe_ccc.sim.loop import Disturbance
from safe_ccc_common.signals import CLEAR, NO_DATA, RadarReading
from v2v_sim.world.sensors import Measurements


def new_set_speed(speed: float, at: float) -> Disturbance:
    """The driver sets `speed` m/s at the time `at` s."""

    def disturb(time: float, cruise: Cruise, sensed: Measurements) -> Measurements:
        if time >= at and cruise.settings.policy.v_max != speed:
            cruise.configure(v_max=speed)
        return sensed

    return disturb


def swapping_track_ids(period: float) -> Disturbance:
    """The radar gives its target the other of two IDs every `period` s."""

    def disturb(time: float, cruise: Cruise, sensed: Measurements) -> Measurements:
        return sensed._replace(radar=sensed.radar._replace(target_id=int(time / period + 1e-6) % 2))

    return disturb


def missed_target(start: float, duration: float) -> Disturbance:
    """The radar reports a clear lane for `duration` s from the time `start` s."""

    def disturb(time: float, cruise: Cruise, sensed: Measurements) -> Measurements:
        stamp, latency, status, *_ = sensed.radar
        if start <= time < start + duration and status != NO_DATA:
            return sensed._replace(radar=RadarReading(stamp, latency, CLEAR))
        return sensed

    return disturb


def misplaced_parked_cars(error: float) -> Disturbance:
    """Senders at rest report a position `error` m to the left of their true one."""

    def disturb(time: float, cruise: Cruise, sensed: Measurements) -> Measurements:
        senders = [
            sender
            if sender.speed
            else sender._replace(lateral_offset=sender.lateral_offset + error)
            for sender in sensed.senders
        ]
        return sensed._replace(senders=senders)

    return disturb


def slow_senders(period: float) -> Disturbance:
    """All senders speak at once, and only every `period` s."""

    def disturb(time: float, cruise: Cruise, sensed: Measurements) -> Measurements:
        step = cruise.settings.timing.step
        every = max(round(period / step), 1)
        sent = [s for s in sensed.senders if round((time - s.latency) / step) % every == 0]
        return sensed._replace(senders=sent)

    return disturb
