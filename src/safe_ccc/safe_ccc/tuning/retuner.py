"""Retuning without ROS: what traffic_monitor and param_optimizer do between them."""

from collections.abc import Sequence
from functools import partial
from math import nan
from typing import NamedTuple

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.retuning import is_check, is_verdict_due
from safe_ccc.parameters.settings import Settings
from safe_ccc.tuning.background import BackgroundCall
from safe_ccc.tuning.monitor import Monitor
from safe_ccc.tuning.retune import Proposal, propose
from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError

OUTDATED = "not applied, as the parameters changed during the search"


class RetuneEvent(NamedTuple):
    """One search for new gains, and the β in force after it."""

    time: float  # s from the first step to when it took effect
    trigger: str
    accepted: bool
    message: str
    beta: tuple[float, ...]


class _Search(NamedTuple):
    trigger: str
    settings: Settings  # that it is for
    outcome: Proposal | BackgroundCall[Proposal]


class Retuner:
    """Counts control steps, searches when the traffic has changed, and hands over the gains.

    It searches within a step, and hands over at the step at which lockstep would. In the
    `background` it never waits, and hands over at the first step after the search has ended.
    """

    def __init__(self, settings: Settings, background: bool = False) -> None:
        self.events: list[RetuneEvent] = []
        self._monitor = Monitor(settings)
        self._background = background
        self._index = 0
        self._search: _Search | None = None
        self._unanswered = ""  # the trigger of a search that has to be made again

    def due_gains(self, settings: Settings) -> Gains | None:
        """Call it before a step. The new gains for that step, if there are any."""
        search = self._search
        if not (search and (found := self._due(search))):
            return None
        self._search, accepted, message = None, found.improved, found.message
        if accepted and settings != search.settings:
            accepted, message = False, f"{message}; {OUTDATED}"
            if settings.gains == search.settings.gains:  # else the caller has chosen their own
                self._unanswered = search.trigger
        beta = (found.gains if accepted else settings.gains).beta
        time = round(self._index * settings.timing.step, 9)
        self.events.append(RetuneEvent(time, search.trigger, accepted, message, beta))
        return found.gains if accepted else None

    def observe(self, speeds: Sequence[float], settings: Settings) -> None:
        """Call it after a step, with the chain's speeds in m/s. It may start a search."""
        monitor = self._monitor
        monitor.observe(speeds)
        checks = is_check(self._index, settings.retuning, settings.timing.step) and not self._search
        if checks and (trigger := monitor.check() or self._unanswered):
            call = partial(_propose, monitor.history(), monitor.step, settings)
            outcome = BackgroundCall(call) if self._background else call()
            self._search, self._unanswered = _Search(trigger, settings, outcome), ""
        self._index += 1

    def _due(self, search: _Search) -> Proposal | None:
        settings, outcome = search.settings, search.outcome
        if isinstance(outcome, Proposal):
            due = is_verdict_due(self._index, settings.retuning, settings.timing.step)
            return outcome if due else None
        try:
            return outcome.poll()
        except OSError as error:
            return _refusal(settings, f"the search failed: {error}")


def _propose(speeds: Array, step: float, settings: Settings) -> Proposal:
    try:
        return propose(speeds, step, settings)
    except InputError as refusal:
        return _refusal(settings, str(refusal))


def _refusal(settings: Settings, message: str) -> Proposal:
    return Proposal(settings.gains, nan, nan, False, message)
