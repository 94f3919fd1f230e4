"""What happened in a run, whether offline or in the ROS graph."""

import json
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np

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
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The log of a whole run, in SI units."""

    steps: dict[str, Array]  # one column for each of LOGGED
    retunes: list[RetuneEvent]
    stops: list[tuple[float, str]]  # when a watchdog began to stop the vehicle, and why
    beta: tuple[float, ...]
    wall_s: float

    def save(self, path: Path) -> None:
        """Writes it as an .npz file."""
        rest = json.dumps([self.retunes, self.stops, self.beta, self.wall_s])
        np.savez(path, steps=np.array([self.steps[name] for name in LOGGED]), rest=rest)

    @classmethod
    def load(cls, path: Path) -> "Outcome":
        """Reads what save() wrote."""
        with np.load(path) as stored:
            steps = dict(zip(LOGGED, stored["steps"], strict=True))
            retunes, stops, beta, wall_s = json.loads(str(stored["rest"]))
        events = [RetuneEvent(*event)._replace(beta=tuple(event[-1])) for event in retunes]
        return cls(steps, events, [(time, why) for time, why in stops], tuple(beta), wall_s)


class RunLog:
    """Collects an Outcome step by step."""

    def __init__(self, step: float) -> None:
        self.count = 0
        self.retunes: list[RetuneEvent] = []
        self._step = step
        self._rows = array("d")
        self._stops: list[tuple[float, str]] = []
        self._stopping = ""

    def add(
        self,
        gap: float,
        lead_speed: float,
        plant: PlantStep,
        desired: float,
        safe: float,
        reason: str,
    ) -> None:
        """Logs one step: the true gap and lead's speed, the motion, and both commands."""
        self._rows.extend((gap, lead_speed, *plant[1:], desired, safe, bool(reason)))
        typed = REASONS.get(reason, UNCHANGED)
        stopping = typed.cause if typed.action is Action.STOPPING else ""
        if stopping and stopping != self._stopping:
            self._stops.append((round(self.count * self._step, 9), stopping))
        self._stopping = stopping
        self.count += 1

    def close(self, beta: tuple[float, ...], wall_s: float) -> Outcome:
        """The outcome, with the last β and the loop's wall time in s."""
        columns = np.frombuffer(self._rows).reshape(-1, len(LOGGED)).T
        steps = dict(zip(LOGGED, columns, strict=True))
        return Outcome(steps, self.retunes, self._stops, beta, wall_s)
