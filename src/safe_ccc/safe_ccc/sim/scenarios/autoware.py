"""Scenarios with a model of what stock Autoware does before and after our nodes.

The figures come from its default parameters. No Autoware runs here.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import NamedTuple

from safe_ccc.adapters.detector import DetectorWatch
from safe_ccc.model.dynamics import send
from safe_ccc.model.motion import clip
from safe_ccc.parameters.settings import Settings
from safe_ccc.safety.watchdog import Unusable
from safe_ccc.sim.scenarios.plan import Plan
from safe_ccc.sim.scenarios.real_time_run import RealTimeRun
from safe_ccc.sim.scenarios.script import Car, Scenario, braking, safe_start_gap, steady
from safe_ccc_common.signals import CLEAR, TARGET, RadarReading

# The command gate's limits at 30 m/s, in m/s² and m/s³. At lower speeds they are wider.
GATE_ACCEL, GATE_JERK, GATE_PERIOD = 4.0, 4.0, 0.03
DETECTOR_RANGE, DETECTOR_PERIOD = 76.8, 0.1  # m and s
DETECTOR_LATENCY = 0.15  # s; assumed, as it depends on the computer
TRACKER_PERIOD, TRACKER_MEMORY = 0.1, 1.0  # s
GRADES = {"down": -0.1, "level": 0.0, "up": 0.1}
SURPRISE = 10.0  # s, by which a stuck throttle has reached the filter's limit


class EmergencyStop(NamedTuple):
    """Autoware's own stop, which replaces our command at the gate. In m/s² and m/s³."""

    braking: float
    jerk: float


STOCK_STOP = EmergencyStop(2.5, 1.5)  # too soft for the promise
RAISED_STOP = EmergencyStop(GATE_ACCEL, GATE_JERK)  # as config/autoware.yaml asks


class AutowareRun(RealTimeRun):
    """Its detector and tracker stand in for the radar, and its command gate follows ours.

    The adapter hears the detector's own topic. An `emergency` begins at SURPRISE.
    """

    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        detector_dies: float = inf,
        emergency: EmergencyStop | None = None,
    ) -> None:
        super().__init__(Plan(gated=True), scenario, settings, settings.plant.grade)
        # The gate alone limits the brakes, and its period is a part of the delay.
        delay = max(settings.vehicle.delay - GATE_PERIOD, 0.0)
        vehicle = settings.vehicle._replace(max_braking=10.0, brake_buildup=0.0, delay=delay)
        self.plant = settings._replace(vehicle=vehicle)
        timeout = settings.lead_choice.detector_timeout
        self._detector = DetectorWatch(timeout) if timeout else None
        self._detector_dies = detector_dies
        self._emergency = emergency
        self._track: tuple[float, float, float] | None = None  # its time, position and speed
        self._asked = self._passed = 0.0
        self.after(0.0, self._detect)
        self.after(0.0, self._limit)

    def actuate(self, accel: float) -> None:
        """Hands an acceleration in m/s² to Autoware's gate."""
        self._asked = clip(accel, -GATE_ACCEL, GATE_ACCEL)

    def measure_lane(self) -> None:
        """The tracker publishes on a timer, with a fresh stamp whatever it knows."""
        self.after(TRACKER_PERIOD, self.measure_lane)
        rig, own_speed = self.rig, self.truth()[0]
        reading = RadarReading(rig.now, status=CLEAR)
        if self._track and (age := rig.time - self._track[0]) <= TRACKER_MEMORY:
            _, position, speed = self._track
            gap = position + speed * age - self.vehicle.position
            reading = RadarReading(rig.now, 0.0, TARGET, 1, gap, speed)
        try:
            reading = self._detector.dated(reading, own_speed) if self._detector else reading
        except Unusable:
            return
        self.deliver_radar(reading, rig.time)

    def _detect(self) -> None:
        if self.rig.time < self._detector_dies:
            self.after(DETECTOR_PERIOD, self._detect)
            _, gap, speed = self.truth()
            seen = self.rig.time, self.vehicle.position + gap, speed
            found = seen if gap <= DETECTOR_RANGE else None
            self.after(DETECTOR_LATENCY, self._on_detection, self.rig.now, found)

    def _on_detection(self, stamp: float, found: tuple[float, float, float] | None) -> None:
        self._track = found or self._track
        if self._detector:
            self._detector.on_detection(stamp)

    def _limit(self) -> None:
        self.after(GATE_PERIOD, self._limit)
        asked, change = self._asked, GATE_JERK * GATE_PERIOD
        if (stop := self._emergency) and self.rig.time >= SURPRISE:
            asked = max(self._passed - stop.jerk * GATE_PERIOD, -stop.braking)
        self._passed = clip(asked, self._passed - change, self._passed + change)
        send(self.vehicle, self.rig.time, self._passed, self.plant)


def autoware_scenarios(
    settings: Settings, speed: float, stop: EmergencyStop = RAISED_STOP
) -> Iterator[Scenario]:
    """With a stuck throttle from this speed in m/s, so that only the filter limits the speed."""
    hardest = settings.barrier.lead_braking
    stopping = Car(safe_start_gap(speed, speed, settings), braking(speed, SURPRISE, hardest))
    parked = Car(SURPRISE * speed + DETECTOR_RANGE, steady(0.0))
    blinded = partial(AutowareRun, detector_dies=SURPRISE)
    cases: dict[str, tuple[str, Car, Callable[[Scenario, Settings], AutowareRun]]] = {
        "lead_brakes": (f"the lead brakes at {hardest:g} m/s²", stopping, AutowareRun),
        "stopped_ahead": ("a stopped vehicle comes into the detector's range", parked, AutowareRun),
        "detector_dies": ("the detector dies just as the lead brakes", stopping, blinded),
        "emergency": (
            f"Autoware stops at {stop.braking:g} m/s² by itself just as the lead brakes",
            stopping,
            partial(AutowareRun, emergency=stop),
        ),
    }
    for name, (event, car, run) in cases.items():
        for slope, grade in GRADES.items():
            yield Scenario(
                f"autoware_{name}_{slope}",
                f"Behind Autoware's gate at full throttle on a grade of {grade:.0%}, {event}.",
                speed,
                [car],
                duration=2 * SURPRISE,
                parameters={"grade": grade},
                vehicle_side=run,
            )
