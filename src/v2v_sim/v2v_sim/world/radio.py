"""A V2V receiver, and the ways in which messages fail to reach it as they were sent."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, pi, sin, sqrt
from random import Random

from safe_ccc_common.parameters import RadioParams
from safe_ccc_common.signals import V2VSender
from v2v_sim.world.noise import BurstLoss, bounded_noise
from v2v_sim.world.road import PlacedVehicle

LANE_WIDTH = 3.5  # m
DRIFT_TIME = 10.0  # s over which a GNSS error changes
FALSE_ACCEL = 2.0  # m/s² that v2v_false_speedup claims
FIRST_BYSTANDER = 100_000
# With all of these at zero, a message in range arrives at once and as it was sent.
IMPAIRMENTS = (
    *("v2v_latency", "v2v_jitter", "v2v_loss", "v2v_duplicates"),
    *("v2v_position_noise", "v2v_id_lifetime"),
)


@dataclass(slots=True)
class Transmitter:
    """One sender's own losses, ID changes and position errors, in m."""

    loss: BurstLoss
    id_phase: float
    along_error: float
    across_error: float


class Radio:
    """The receiver of the vehicle in this seat, which is read every `step` s."""

    def __init__(self, params: RadioParams, seat: int, step: float, seed: int) -> None:
        self._params = params
        self._step = step
        self._random = Random(f"radio {seed}")
        self._unconnected = {seat - round(place) for place in params.v2v_unconnected}
        self._transmitters: dict[int, Transmitter] = {}
        self._under_way: list[tuple[float, float, V2VSender]] = []  # arrival, sending, message
        self._false_speeds: dict[int, float] = {}
        self._is_ideal = not any(getattr(params, name) for name in IMPAIRMENTS)

    def receive(
        self, time: float, ego_position: float, vehicles: Sequence[PlacedVehicle], fault: str
    ) -> list[V2VSender]:
        """The messages that arrive at this time."""
        if not (reach := self._params.v2v_range):
            return []
        sent = self._broadcasts(time, ego_position, vehicles, fault)
        if self._is_ideal:
            arrived = [message for message in sent if not abs(message.distance) > reach]
        else:
            for message in sent:
                self._send(time, message)
            arrived = self._arrivals(time)
        return [] if fault == "v2v_silent" else arrived

    def _broadcasts(
        self, time: float, ego_position: float, vehicles: Sequence[PlacedVehicle], fault: str
    ) -> list[V2VSender]:
        sent = []
        for car in vehicles:
            if car.sampled != time or (car.seat or car.id) in self._unconnected:
                continue
            speed, accel = car.speed, car.acceleration
            if fault == "v2v_false_speedup":
                speed = min(self._false_speeds.get(car.id, speed) + FALSE_ACCEL * self._step, 50.0)
                self._false_speeds[car.id], accel = speed, FALSE_ACCEL
            distance = car.position - ego_position
            sent.append(V2VSender(car.id, 0.0, distance, car.lateral_offset, 0.0, speed, accel))
        for index in range(self._params.v2v_bystanders):
            sent.append(_bystander(index, time))
        return sent

    def _arrivals(self, time: float) -> list[V2VSender]:
        due = time + 1e-9
        arrived = [
            message if sent == time else message._replace(latency=time - sent)
            for arrival, sent, message in self._under_way
            if arrival <= due
        ]
        self._under_way = [entry for entry in self._under_way if entry[0] > due]
        return arrived

    def _send(self, time: float, message: V2VSender) -> None:
        params, random = self._params, self._random
        transmitter = self._transmitters.get(message.id) or self._new_transmitter(message.id)
        if params.v2v_position_noise:
            message = self._misplace(message, transmitter)
        if transmitter.loss.loses() or abs(message.distance) > params.v2v_range:
            return
        if params.v2v_id_lifetime:
            pseudonym = int(time / params.v2v_id_lifetime + transmitter.id_phase)
            message = message._replace(id=hash((message.id, pseudonym)) % 2**32)
        twice = params.v2v_duplicates and random.random() < params.v2v_duplicates
        for _ in range(2 if twice else 1):
            jitter = params.v2v_jitter and random.uniform(0, params.v2v_jitter)
            self._under_way.append((time + params.v2v_latency + jitter, time, message))

    def _new_transmitter(self, vehicle_id: int) -> Transmitter:
        params, random = self._params, self._random
        self._transmitters[vehicle_id] = Transmitter(
            BurstLoss(random, params.v2v_loss, params.v2v_loss_length, self._step),
            random.random(),
            bounded_noise(random, params.v2v_position_noise),
            bounded_noise(random, params.v2v_position_noise),
        )
        return self._transmitters[vehicle_id]

    def _misplace(self, message: V2VSender, transmitter: Transmitter) -> V2VSender:
        kept = 1 - self._step / DRIFT_TIME
        fresh = self._params.v2v_position_noise * sqrt(1 - kept**2)
        along = kept * transmitter.along_error + bounded_noise(self._random, fresh)
        across = kept * transmitter.across_error + bounded_noise(self._random, fresh)
        transmitter.along_error, transmitter.across_error = along, across
        return message._replace(
            distance=message.distance + along, lateral_offset=message.lateral_offset + across
        )


def _bystander(index: int, time: float) -> V2VSender:
    """A sender that is not ahead in our lane, with a speed that would mislead if it were used."""
    phase = 0.3 * time + index
    speed, accel = 18 + 8 * sin(phase), 2.4 * cos(phase)
    ahead = 60 + 25 * (index // 3) + 30 * sin(phase / 4)
    distance, offset, heading = (
        (ahead, LANE_WIDTH, 0.0),
        (400 - (40 * time + 37 * index) % 500, -LANE_WIDTH, pi),
        (-ahead, 0.0, 0.0),
    )[index % 3]
    return V2VSender(FIRST_BYSTANDER + index, 0.0, distance, offset, heading, speed, accel)
