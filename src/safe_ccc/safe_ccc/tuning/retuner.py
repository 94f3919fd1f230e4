"""Retuning in one process: what traffic_monitor and param_optimizer do between them."""

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import is_check, is_verdict_due
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.monitor import Monitor
from safe_ccc.tuning.retune import Proposal, propose
from safe_ccc_common.errors import InputError


class RetuneEvent(NamedTuple):
    """One search for new gains, and the β in force after it."""

    time: float  # s from the first step to when it took effect
    trigger: str
    accepted: bool
    message: str
    beta: tuple[float, ...]


class Retuner:
    """Counts control steps, and hands over new gains at the step at which lockstep would."""

    def __init__(self, settings: Settings) -> None:
        self.events: list[RetuneEvent] = []
        self._monitor = Monitor(settings)
        self._index = 0
        self._verdict: tuple[str, Proposal] | None = None

    def due_gains(self, settings: Settings) -> Gains | None:
        """Call it before a step. The new gains for that step, if there are any."""
        step = settings.timing.step
        if not (self._verdict and is_verdict_due(self._index, settings.retuning, step)):
            return None
        (trigger, found), self._verdict = self._verdict, None
        beta = (found.gains if found.improved else settings.gains).beta
        time = round(self._index * step, 9)
        self.events.append(RetuneEvent(time, trigger, found.improved, found.message, beta))
        return found.gains if found.improved else None

    def observe(self, speeds: Sequence[float], settings: Settings) -> None:
        """Call it after a step, with the chain's speeds in m/s. It may make a search."""
        monitor = self._monitor
        monitor.observe(speeds)
        if is_check(self._index, settings.retuning, settings.timing.step) and (
            trigger := monitor.check()
        ):
            try:
                self._verdict = trigger, propose(monitor.history(), monitor.step, settings)
            except InputError as refusal:
                self._verdict = trigger, Proposal(settings.gains, nan, nan, False, str(refusal))
        self._index += 1
