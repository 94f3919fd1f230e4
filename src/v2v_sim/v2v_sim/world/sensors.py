"""Everything that the ego can sense of the traffic, one step at a time."""

from collections.abc import Iterable, Iterator
from math import inf, nan
from typing import NamedTuple

import numpy as np

from safe_ccc_common.parameters import FaultInjection, RadarParams, RadarReach, RadioParams, Timing
from safe_ccc_common.signals import ORIGIN, RadarReading, V2VSender
from v2v_sim.recordings.seating import Traffic, listed_vehicles
from v2v_sim.world.radar import Radar
from v2v_sim.world.radio import Radio
from v2v_sim.world.road import Road
from v2v_sim.world.signals import TrafficVehicle


class WorldSettings(NamedTuple):
    """The groups of parameters that the simulated sensors read."""

    timing: Timing
    reach: RadarReach
    radar: RadarParams
    radio: RadioParams
    injection: FaultInjection


class Measurements(NamedTuple):
    """What the sensors report in one step, and the true gap (m) and lead speed (m/s)."""

    radar: RadarReading
    senders: list[V2VSender]
    true_gap: float
    true_lead_speed: float


class Sensors:
    """The road, radar and radio of one run. The lead starts `lead_position` m ahead."""

    def __init__(self, settings: WorldSettings, seat: int, lead_position: float) -> None:
        timing, reach, radar, radio, self._injection = settings
        self.road = Road(seat, lead_position, timing.paper_conventions)
        self._radar = Radar(radar, reach.radar_range, timing.step, self._injection.seed)
        self._radio = Radio(radio, seat, timing.step, self._injection.seed)

    def sense(
        self, time: float, ego_position: float, samples: Iterable[TrafficVehicle]
    ) -> Measurements:
        """Advances the road to a time in s, and measures it from the ego's position in m."""
        self.road.update(time, samples, ego_position)
        lead = self.road.lead(ego_position)
        fault = self._injection.fault_at(time - ORIGIN)
        return Measurements(
            self._radar.read(time, ego_position, lead, fault),
            self._radio.receive(time, ego_position, self.road.vehicles, fault),
            lead.position - ego_position if lead else inf,
            lead.speed if lead else nan,
        )


def frames(traffic: Traffic) -> Iterator[list[TrafficVehicle]]:
    """The traffic's rows as they are played, front vehicle first."""
    ids, speed, gap = listed_vehicles(traffic)
    accel, position, offset = (
        np.pad(table, ((0, 0), (ids.shape[1] - table.shape[1], 0)), constant_values=unknown)
        for table, unknown in (
            (traffic.acceleration, nan),
            (traffic.position, nan),
            (traffic.lateral_offset, 0.0),
        )
    )
    columns = [table[:, ::-1] for table in (ids, speed, accel, gap, position, offset)]
    chunk = 1000  # rows turned into Python floats at once: fast, in bounded memory
    for first in range(0, len(speed), chunk):
        for row in zip(
            *(column[first : first + chunk].tolist() for column in columns), strict=True
        ):
            yield list(map(TrafficVehicle, *row))[row[0].count(0) :]  # without the empty places
