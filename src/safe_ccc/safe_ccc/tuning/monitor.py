"""Keeps a bounded history of the chain, and tells when it is time to retune."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from safe_ccc.core.settings import Settings
from v2v_sim.recordings.recording import Array


class Monitor:
    def __init__(self, settings: Settings) -> None:
        self.step = settings.timing.step  # of history()
        self._params = settings.retuning
        self._count = len(settings.gains.beta)
        self._rows: deque[list[float]] = deque(maxlen=round(self._params.retune_window / self.step))
        self._reference: float | None = None
        self._since_retune = 0.0

    def observe(self, speeds: Sequence[float]) -> None:
        """Takes the chain's speeds at one step, nearest first."""
        self._since_retune += self.step
        if not speeds:
            self._rows.clear()
        else:
            self._rows.append([*speeds, *speeds[-1:] * self._count][: self._count])

    def history(self) -> Array:
        return np.array(self._rows).reshape(-1, self._count)

    def check(self) -> str:
        """Why to retune now; empty if there is no reason."""
        if len(self._rows) * self.step < self._params.retune_history:
            return ""
        spread = float(self.history()[:, 0].std()) + 0.1
        if self._reference is None:
            trigger = "enough history"
        elif self._since_retune >= self._params.retune_interval and not (
            0.5 < spread / self._reference < 2
        ):
            trigger = "the speed's spread changed"
        else:
            return ""
        self._reference, self._since_retune = spread, 0.0
        return trigger
