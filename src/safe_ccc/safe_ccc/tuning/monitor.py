"""Keeps a bounded history of the chain, and tells when the traffic has changed."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from safe_ccc.parameters.settings import Settings
from safe_ccc_common.arrays import Array

HISTORY_STEP = 0.1  # s; faster control loops are sampled down to about this
SLICE = 60.0  # s, long enough to hold a stop-and-go wave
LULL = 180.0  # s; a calm or a new speed that lasts less may be just a pause between waves
SETTLED = 30.0  # s over which the chain's length is judged
WAVE_BAND = 0.2  # Hz; the lead's faster changes are mostly noise
CALM = 0.1  # m/s²; added to the roughness, so that its ratio means something near zero
ROUGHNESS_RATIO = 2.0
SPEED_SHIFT = 6.0  # m/s
KEPT = 90.0  # s of history that count as the new traffic after a shift


class Regime(NamedTuple):
    roughness: float  # of the roughest slice
    speed: float
    vehicles: int


class Monitor:
    """Compares the traffic with that at the last trigger, which makes a wide hysteresis."""

    def __init__(self, settings: Settings) -> None:
        self._every = max(round(HISTORY_STEP / settings.timing.step), 1)
        self.step = self._every * settings.timing.step  # of history()
        self._params = settings.retuning
        self._count = len(settings.gains.beta)
        self._rows: deque[list[float]] = deque(maxlen=self._steps(self._params.retune_window))
        self._heard: deque[int] = deque(maxlen=self._steps(SETTLED))
        self._observed = self._triggered = 0
        self._reference: Regime | None = None
        self._suspected = False
        self._provisional = False  # the last trigger had less than a full window

    def observe(self, speeds: Sequence[float]) -> None:
        """Takes the chain's speeds at one control step, nearest first."""
        self._observed += 1
        if (self._observed - 1) % self._every:
            return
        if not speeds:
            self._rows.clear()
            return
        self._rows.append([*speeds, *[speeds[-1]] * self._count][: self._count])
        self._heard.append(min(len(speeds), self._count))

    def history(self) -> Array:
        """One row a step and one column a gain. The farthest vehicle stands in for the unheard."""
        return np.array(self._rows).reshape(-1, self._count)

    def check(self) -> str:
        """Why to retune now; empty if there is no reason."""
        params = self._params
        if len(self._rows) < self._steps(params.retune_history):
            return ""
        lead = np.array([row[0] for row in self._rows])
        if (vehicles := self._vehicles()) == 1 and self._count > 1:
            return ""  # the fallback ACC is driving, and takes no gains
        trigger = "enough history"
        if self._reference is not None:
            shift = self._shift(lead, vehicles, self._reference)
            confirmed, self._suspected = shift and self._suspected, bool(shift)
            waited = (self._observed - self._triggered) * self.step / self._every
            if waited < params.retune_interval - 1e-9:
                return ""
            if confirmed:
                trigger = shift
                lead = lead[-self._steps(max(KEPT, params.retune_history)) :]
                while len(self._rows) > len(lead):
                    self._rows.popleft()
            elif not shift and self._provisional and len(lead) == self._rows.maxlen:
                trigger = "a full window of history"
            else:
                return ""
        self._reference = Regime(self._roughest(lead), float(lead.mean()), vehicles)
        self._triggered, self._suspected = self._observed, False
        self._provisional = len(lead) != self._rows.maxlen
        return trigger

    def _shift(self, lead: Array, vehicles: int, before: Regime) -> str:
        if vehicles != before.vehicles:
            return f"the chain went from {before.vehicles} to {vehicles} vehicles"
        if self._roughest(lead[-self._steps(SLICE) :]) > ROUGHNESS_RATIO * before.roughness:
            return "the traffic got rougher"
        lull = self._steps(min(LULL, self._params.retune_window))
        if len(lead) >= lull:
            if ROUGHNESS_RATIO * self._roughest(lead[-lull:]) < before.roughness:
                return "the traffic calmed"
            if abs(lead[-lull:].mean() - before.speed) > SPEED_SHIFT:
                return "the mean speed changed"
        return ""

    def _roughest(self, lead: Array) -> float:
        """The largest RMS acceleration in the band of waves, over slices that end at the newest."""
        accel = np.diff(lead) / self.step
        length = min(self._steps(SLICE), len(accel))
        slices = np.lib.stride_tricks.sliding_window_view(accel, length)[:: -(length // 2)]
        in_band = np.fft.rfft(slices)[:, np.fft.rfftfreq(length, self.step) <= WAVE_BAND]
        return CALM + float(np.sqrt(2 * (np.abs(in_band) ** 2).sum(axis=1).max()) / length)

    def _vehicles(self) -> int:
        """The chain's length, which keeps its old value until a new one has held throughout."""
        fewest, most = min(self._heard), max(self._heard)
        return min(max(self._reference.vehicles if self._reference else most, fewest), most)

    def _steps(self, duration: float) -> int:
        return round(duration / self.step)
