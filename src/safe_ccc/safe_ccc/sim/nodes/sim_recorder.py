"""Scores a simulation, paces its lockstep, and ends it when it is over or has stalled."""

import sys
from collections import deque
from functools import partial
from math import nan
from pathlib import Path
from time import monotonic
from typing import Any

from rosgraph_msgs.msg import Clock
from safe_ccc_msgs import msg
from std_msgs.msg import Empty, UInt64

from safe_ccc.control.status import EXTERNAL, SOURCES
from safe_ccc.nodes.base import SettingsNode
from safe_ccc.nodes.gains import gains_from
from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import Retuning, is_verdict_due
from safe_ccc.parameters.wiring import CLOCKED, READY, Scoring
from safe_ccc.sim.nodes.topic_recorder import TopicRecorder
from safe_ccc.sim.outcome import PLACES_EVERY, RunLog
from safe_ccc.sim.plant import PlantStep
from safe_ccc.tuning.retuner import RetuneEvent
from safe_ccc_common.nodes.base import LOCKSTEP_LEAD, latched, run_node, seconds
from safe_ccc_common.nodes.wiring import Playback
from safe_ccc_common.parameters import Timing
from safe_ccc_common.signals import ORIGIN

GROUPS = (Timing, Gains, Retuning, Playback, Scoring)
START_PATIENCE, PATIENCE = 30, 5  # s without a finished step
LATEST = 2  # steps by which, in real time, a message may miss the step that it is counted for
STALLED = 3  # the exit status


class RecorderNode(SettingsNode):
    """Joins the true gap, the command and the motion of each step into one row of the outcome."""

    def __init__(self) -> None:
        super().__init__("sim_recorder", GROUPS)
        self._scoring = self.group(Scoring)
        self._step = self.settings.timing.step
        self._log = RunLog(self._step)
        self._truths: deque[msg.GroundTruth] = deque()
        self._statuses: deque[msg.FilterStatus] = deque()
        self._alerts: deque[msg.Alert] = deque()
        self._requests: deque[msg.ControllerStatus] = deque()
        self._motions: deque[msg.PlantStep] = deque()
        self._betas = [(0, self.settings.gains.beta)]  # from which step on
        self._last_verdict = -1
        self._began = monotonic()
        self._idle = 0
        self._patience = PATIENCE + (0 if self.lockstep else self._step / self.group(Playback).rate)
        self._is_outside = self.group(Playback).outside_controller
        self._steps_done = self.publisher(UInt64, "steps_done")
        self._bag = (
            TopicRecorder(self, self._scoring.record_bag) if self._scoring.record_bag else None
        )
        for kind, topic, queue in (
            (msg.GroundTruth, "ground_truth", self._truths),
            (msg.FilterStatus, "filter_status", self._statuses),
            (msg.Alert, "alert", self._alerts),
            (msg.PlantStep, "plant_step", self._motions),
        ):
            self.subscribe(kind, topic, partial(self._take, queue), depth=100)
        take = partial(self._take, self._requests)
        self.subscribe(msg.ControllerStatus, "controller_status", take, 100, optional=True)
        self.subscribe(msg.Retune, "retune", self._on_retune, optional=True)
        self.create_subscription(msg.Gains, "gains", self._on_gains, latched())
        self.create_subscription(Empty, "optimizer_busy", self._on_busy, 10)
        if not self.lockstep:
            self._clock_time = 0.0
            self.subscribe(Clock, "/clock", self._on_clock, sensor=True)
        self.every_second(self._check_stall)

    def on_graph_ready(self) -> None:
        print(READY, flush=True)

    def on_graph_clocked(self) -> None:
        print(CLOCKED, flush=True)

    def _on_clock(self, clock: Clock) -> None:
        before, self._clock_time = self._clock_time, seconds(clock.clock)
        if self._clock_time == before:  # a paused player repeats its time
            self._idle = 0
        elif self._clock_time < before - self._step and not self.finished:
            self._stall(f"as the clock went back by {before - self._clock_time:.1f} s")

    def _index(self, message: msg.PlantStep) -> int:
        return int((seconds(message.header.stamp) - ORIGIN) / self._step + 1e-6)

    def _take(self, queue: deque[Any], message: object) -> None:
        queue.append(message)
        self._log_steps()

    def _on_gains(self, message: msg.Gains) -> None:
        self._betas.append((self._index(message), gains_from(message.gains).beta))

    def _on_retune(self, message: msg.Retune) -> None:
        self._last_verdict = index = self._index(message)
        if message.trigger:
            time, beta = round(index * self._step, 9), gains_from(message.gains).beta
            event = RetuneEvent(time, message.trigger, message.accepted, message.message, beta)
            self._log.retunes.append(event)
            self._betas.append((index, beta))
        self._log_steps()

    def _on_busy(self, _: Empty) -> None:
        if self.lockstep:
            self._idle = 0

    def _awaited(self) -> str:
        """What the next step still lacks, with its publisher; empty if nothing."""
        index = self._index(self._motions[0]) if self._motions else self._log.count
        if not self._truths or self._index(self._truths[-1]) < index:
            return "sensor_sim or traffic_player" if self.lockstep else "sensor_sim or the clock"
        if self.lockstep:
            due = is_verdict_due(index, self.settings.retuning, self._step)
            if due and self._last_verdict < index:
                return "traffic_monitor or param_optimizer"
            for queue in (self._statuses, self._alerts, self._requests):
                if not queue or self._index(queue[-1]) < index:
                    return "ccc_controller or cbf_filter"
        return "" if self._motions else "plant_sim"

    def _log_steps(self) -> None:
        while not self.finished and not self._awaited():
            motion = self._motions.popleft()
            index = self._index(motion)
            while self._index(self._truths[0]) < index:
                self._truths.popleft()
            self._add(self._truths[0], motion, index)

    def _of_step(self, queue: deque[Any], index: int) -> Any:
        """The queue's message for this step, or None. Older ones are dropped."""
        while len(queue) > 1 and self._index(queue[1]) <= index:
            queue.popleft()
        return queue[0] if queue and abs(self._index(queue[0]) - index) <= LATEST else None

    def _add(self, truth: msg.GroundTruth, motion: msg.PlantStep, index: int) -> None:
        command, source, places = (nan, nan, ""), SOURCES[EXTERNAL] * self._is_outside, ()
        if status := self._of_step(self._statuses, index):
            command = status.accel_desired, status.accel_safe, status.reason * status.intervening
        if request := self._of_step(self._requests, index):
            source, places = request.source, tuple(request.places)
        self._of_step(self._alerts, index)
        alert = self._alerts[0].alert if self._alerts else ""  # it stands until the next
        if self._log.count % PLACES_EVERY == 0:
            self._log.follow(places)
        if not self._log.count:
            self._began = monotonic()
        plant = PlantStep(*(getattr(motion, name) for name in PlantStep._fields))
        self._log.add(truth.gap, truth.lead_speed, plant, *command, source, alert)
        self._idle, count = 0, self._log.count
        if self.lockstep and count % (LOCKSTEP_LEAD // 2) == 0:
            self._steps_done.publish(UInt64(data=count))
        if self._scoring.print_progress and count % 10 == 1:
            print(count, flush=True)
        if index + 1 >= self._scoring.steps or truth.gap <= 0:
            self._finish(index)

    def _finish(self, last: int) -> None:
        self._log.retunes = [e for e in self._log.retunes if round(e.time / self._step) <= last]
        in_force = [entry for entry in self._betas if entry[0] <= last]
        beta = sorted(in_force, key=lambda entry: entry[0])[-1][1]
        outcome = self._log.close(beta, monotonic() - self._began)
        outcome.save(Path(self._scoring.outcome_file))
        self.finished = True

    def _check_stall(self) -> None:
        self._idle += 1
        if self._idle > self._patience + (0 if self._log.count else START_PATIENCE):
            self._stall(f"waiting for {self._awaited()}")

    def _stall(self, cause: str) -> None:
        print(f"stalled at {self._log.count * self._step:.1f} s, {cause}", file=sys.stderr)
        self.finished, self.exit_status = True, STALLED

    def destroy_node(self) -> None:
        if self._bag:
            self._bag.close()  # also of a run that was cut short
        super().destroy_node()


def main() -> None:
    run_node(RecorderNode)


if __name__ == "__main__":
    main()
