"""The closed loop offline: the objects of the ROS graph, called in the order of its lockstep."""

from itertools import islice
from math import nan
from time import perf_counter

from safe_ccc.control.controller import Controller
from safe_ccc.parameters.retuning import is_check, is_verdict_due
from safe_ccc.safety.engagement import Engagement
from safe_ccc.sim.faults import corrupt_command, corrupt_speed
from safe_ccc.sim.outcome import RetuneEvent, RunLog
from safe_ccc.sim.plant import Plant
from safe_ccc.sim.result import Result
from safe_ccc.sim.setup import Setup
from safe_ccc.tuning.monitor import Monitor
from safe_ccc.tuning.retune import Proposal, propose
from safe_ccc_common.errors import InputError
from safe_ccc_common.signals import ORIGIN, step_time
from v2v_sim.world.sensors import Sensors, frames


class OfflineRetuner:
    """Does what traffic_monitor and param_optimizer do between them."""

    def __init__(self, controller: Controller, log: RunLog) -> None:
        self._controller = controller
        self._log = log
        self._monitor = Monitor(controller.settings)
        self._verdict: tuple[str, Proposal] | None = None

    def before_step(self, index: int) -> None:
        settings = self._controller.settings
        if self._verdict and is_verdict_due(index, settings.retuning, settings.timing.step):
            (trigger, found), self._verdict = self._verdict, None
            if found.improved:
                self._controller.configure(settings._replace(gains=found.gains))
            time = round(index * settings.timing.step, 9)
            beta = self._controller.settings.gains.beta
            self._log.retunes.append(
                RetuneEvent(time, trigger, found.improved, found.message, beta)
            )

    def after_step(self, index: int) -> None:
        settings, monitor = self._controller.settings, self._monitor
        monitor.observe([member.speed for member in self._controller.chain])
        if is_check(index, settings.retuning, settings.timing.step) and (
            trigger := monitor.check()
        ):
            try:
                self._verdict = trigger, propose(monitor.history(), monitor.step, settings)
            except InputError as refusal:
                self._verdict = trigger, Proposal(settings.gains, nan, nan, False, str(refusal))


def run(setup: Setup, sensors: Sensors | None = None) -> Result:
    """Drives until the traffic ends, or up to and including the step that starts in a collision."""
    settings, step = setup.settings, setup.settings.timing.step
    sensors = sensors or Sensors(setup.world, setup.traffic.seat, setup.start_gap)
    controller = Controller(settings, ORIGIN)
    guard = Engagement(settings, ORIGIN, driver=False)
    plant = Plant(settings, ORIGIN, setup.traffic.start_speed)
    log = RunLog(step)
    retuner = OfflineRetuner(controller, log) if settings.retuning.retune else None
    began = perf_counter()
    for index, samples in enumerate(islice(frames(setup.traffic), setup.steps)):
        now = plant.time
        fault = settings.injection.fault_at(now - ORIGIN)
        radar, senders, gap, lead_speed = sensors.sense(now, plant.position, samples)
        speed = corrupt_speed(plant.speed, fault)

        if retuner:
            retuner.before_step(index)
        controller.on_odom(now, now, speed)
        controller.on_radar(now, radar)
        controller.on_v2v(now, now, senders)
        desired = corrupt_command(controller.command(now), fault)
        if retuner:
            retuner.after_step(index)

        guard.on_odom(now, now, speed)
        guard.filter.on_radar(now, radar)
        if desired is not None:
            guard.filter.on_desired(now, now, desired)
        decision = guard.decide(now)
        assert decision is not None  # with no driver it never lets go

        plant.command(now, decision.accel)
        motion = plant.advance(step_time(index + 1, step))
        log.add(gap, lead_speed, motion, guard.filter.valid_desired(now), *decision[:2])
        if gap <= 0:
            break
    return Result(setup, log.close(controller.settings.gains.beta, perf_counter() - began))
