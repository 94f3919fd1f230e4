"""What happened in a run, whether offline or in the ROS graph."""

import json
from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from safe_ccc.control.status import EXTERNAL, SOURCES
from safe_ccc.safety.alert import ALERTS
from safe_ccc.safety.reasons import REASONS, UNCHANGED, Action
from safe_ccc.sim.plant import PlantStep
from safe_ccc.tuning.retuner import RetuneEvent
from safe_ccc_common.arrays import Array

LOGGED = (
    "gap",
    "lead_speed",
    "speed",
    "accel",
    "work",
    "accel_desired",
    "accel_safe",
    "intervening",
    "source",  # an index into SOURCE_NAMES
    "alert",  # an index into ALERTS
)
SOURCE_NAMES, UNKNOWN = (*SOURCES, ""), len(SOURCES)
PLACES_EVERY = 10  # steps between two looks at which vehicles are followed
_SOURCE_CODES = {name: code for code, name in enumerate(SOURCE_NAMES)}
_ALERT_CODES = {name: code for code, name in enumerate(ALERTS)}


@dataclass(frozen=True, eq=False)
class Outcome:
    """The log of a whole run, in SI units."""

    steps: dict[str, Array]  # one column for each of LOGGED
    retunes: list[RetuneEvent]
    stops: list[tuple[float, str]]  # when a watchdog began to stop the vehicle, and why
    beta: tuple[float, ...]
    wall_s: float
    # Each change of ControllerStatus.places, with the step from which it holds.
    followed: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)

    def save(self, path: Path) -> None:
        """Writes it as an .npz file."""
        rest = json.dumps([self.retunes, self.stops, self.beta, self.wall_s, self.followed])
        np.savez(path, steps=np.array([self.steps[name] for name in LOGGED]), rest=rest)

    @classmethod
    def load(cls, path: Path) -> "Outcome":
        """Reads what save() wrote."""
        with np.load(path) as stored:
            steps = dict(zip(LOGGED, stored["steps"], strict=True))
            retunes, stops, beta, wall_s, followed = json.loads(str(stored["rest"]))
        events = [RetuneEvent(*event)._replace(beta=tuple(event[-1])) for event in retunes]
        followed = [(step, tuple(places)) for step, places in followed]
        return cls(
            steps, events, [(time, why) for time, why in stops], tuple(beta), wall_s, followed
        )


class RunLog:
    """Collects an Outcome step by step."""

    def __init__(self, step: float) -> None:
        self.count = 0
        self.retunes: list[RetuneEvent] = []
        self._step = step
        self._rows = array("d")
        self._stops: list[tuple[float, str]] = []
        self._stopping = ""
        self._followed: list[tuple[int, tuple[int, ...]]] = []

    def follow(self, places: tuple[int, ...]) -> None:
        """Notes which vehicles the step that is added next follows. Call it every PLACES_EVERY."""
        if not self._followed or places != self._followed[-1][1]:
            self._followed.append((self.count, places))

    def add(
        self,
        gap: float,
        lead_speed: float,
        plant: PlantStep,
        desired: float,
        safe: float,
        reason: str,
        source: str = "",
        alert: str = "",
    ) -> None:
        """Logs one step: the true gap and lead's speed, the motion, and both commands."""
        _, speed, accel, work = plant
        code, level = _SOURCE_CODES.get(source, EXTERNAL), _ALERT_CODES[alert]
        self._rows.fromlist(
            [gap, lead_speed, speed, accel, work, desired, safe, bool(reason), code, level]
        )
        stopping = ""
        if reason and (typed := REASONS.get(reason, UNCHANGED)).action is Action.STOPPING:
            stopping = typed.cause
        if stopping and stopping != self._stopping:
            self._stops.append((round(self.count * self._step, 9), stopping))
        self._stopping = stopping
        self.count += 1

    def close(self, beta: tuple[float, ...], wall_s: float) -> Outcome:
        """The outcome, with the last β and the loop's wall time in s."""
        columns = np.frombuffer(self._rows).reshape(-1, len(LOGGED)).T
        steps = dict(zip(LOGGED, columns, strict=True))
        return Outcome(steps, self.retunes, self._stops, beta, wall_s, self._followed)
