"""A forward radar with limited range, noise, latency and dropouts."""

from collections import deque
from math import nan
from random import Random

from safe_ccc_common.parameters import RadarParams
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading
from v2v_sim.world.noise import BurstLoss, bounded_noise
from v2v_sim.world.road import PlacedVehicle

FALSE_SPEED = 2.0  # m/s that radar_false_speed adds
FALSE_CLOCK = 5.0  # s that radar_future adds


def corrupt_reading(reading: RadarReading, fault: str) -> RadarReading:
    """The reading as a radar with this fault reports it."""
    if fault == "radar_nan":
        return reading._replace(status=TARGET, gap=nan)
    if fault == "radar_future":
        return reading._replace(latency=-FALSE_CLOCK)
    if fault == "radar_false_speed":
        return reading._replace(lead_speed=reading.lead_speed + FALSE_SPEED)
    return reading


class Radar:
    """A radar that sees `reach` m and is read every `step` s."""

    def __init__(self, params: RadarParams, reach: float, step: float, seed: int) -> None:
        self._params = params
        self._reach = reach
        self._random = Random(f"radar {seed}")
        self._loss = BurstLoss(
            self._random, params.radar_dropout, params.radar_dropout_length, step
        )
        self._under_way: deque[RadarReading] = deque()
        self._locked_on = False

    def read(
        self, time: float, ego_position: float, lead: PlacedVehicle | None, fault: str
    ) -> RadarReading:
        """The reading that arrives at this time, or an empty one."""
        measured = self._measure(time, ego_position, lead)
        if not (fault or self._params.radar_latency or self._params.radar_dropout):
            return measured
        self._under_way.append(measured)
        arrived = None
        sent_by = time - self._params.radar_latency + 1e-9
        while self._under_way and self._under_way[0].stamp <= sent_by:
            arrived = self._under_way.popleft()
        # A run starts with the radar locked on: its first reading is neither late nor lost.
        lost = self._locked_on and self._loss.loses()
        if arrived:
            self._locked_on = True
        elif not self._locked_on:
            arrived = self._under_way[0]
        if lost or arrived is None or fault == "radar_silent":
            return RadarReading(time)
        return corrupt_reading(RadarReading(time, time - arrived.stamp, *arrived[2:]), fault)

    def _measure(
        self, time: float, ego_position: float, lead: PlacedVehicle | None
    ) -> RadarReading:
        if lead is None or lead.position - ego_position > self._reach:
            return RadarReading(time, status=CLEAR)
        gap = lead.position - ego_position
        gap += bounded_noise(self._random, self._params.radar_gap_noise)
        speed = lead.speed + bounded_noise(self._random, self._params.radar_speed_noise)
        return RadarReading(time, 0.0, TARGET, lead.id, gap, speed, lead.acceleration)
