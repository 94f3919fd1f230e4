"""How far tuned gains may hang back or shake, against the paper's law on the same traffic."""

from math import isfinite
from typing import NamedTuple

from safe_ccc_common.errors import InputError


class Limits(NamedTuple):
    extra_gap: float = 1.0  # m above the paper's law's mean gap
    max_gap: float = 80.0  # m, or the paper's law's largest gap if that is more
    jerk_ratio: float = 1.1  # to the paper's law's RMS jerk

    def check(self) -> None:
        if not (all(map(isfinite, self)) and self.max_gap > 0 and self.jerk_ratio > 0):
            raise InputError("the limits must be finite, and the largest gap and the jerk positive")


USUAL_LIMITS = Limits()
