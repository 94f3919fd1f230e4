"""The random processes behind sensor errors."""

from random import Random

from safe_ccc_common.parameters import NOISE_CUTOFF


def bounded_noise(random: Random, deviation: float) -> float:
    """Gaussian noise, clipped at NOISE_CUTOFF standard deviations."""
    if not deviation:
        return 0.0
    return deviation * max(-NOISE_CUTOFF, min(random.gauss(0.0, 1.0), NOISE_CUTOFF))


class BurstLoss:
    """A two-state Markov channel that loses a given share of messages in bursts."""

    def __init__(self, random: Random, share: float, burst_length: float, step: float) -> None:
        self._random = random
        self._share = share
        self._recovery = min(step / max(burst_length, step), (1 - share) / max(share, 1e-9))
        self._onset = self._recovery * share / (1 - share) if share < 1 else 1.0
        self._losing = random.random() < share

    def loses(self) -> bool:
        """Advances by one message, and says whether it is lost."""
        if self._share:
            draw = self._random.random()
            self._losing = draw >= self._recovery if self._losing else draw < self._onset
        return self._losing
