"""The options that choose parameters, shared by the command line, the launch files and Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from safe_ccc.parameters.files import read_parameters
from safe_ccc.parameters.gains import Gains, fit_to_chain, plain_gains
from safe_ccc.parameters.profiles import read_profile, shipped_gains
from safe_ccc.parameters.settings import DECLARED, Settings
from safe_ccc_common.declaration import LONGEST_LIST
from safe_ccc_common.errors import InputError

USUAL_AHEAD = 3


@dataclass(frozen=True, kw_only=True)
class ParameterOptions:
    """Each of profile, config and set overrides those before it; the rest override all three."""

    profile: str = "default"
    config: str | Path | Sequence[str | Path] | None = None
    set: Mapping[str, object] = field(default_factory=dict)
    ahead: int | None = None
    beta: Sequence[float] | str | None = None
    filter: bool = True
    retune: bool = True
    delay: float | None = None
    seed: int | None = None
    namespace: str | None = None  # of a vehicle: sections of `config` for others are skipped

    @property
    def files(self) -> Sequence[str | Path]:
        """The parameter files, in the order in which they apply."""
        return [self.config] if isinstance(self.config, str | Path) else self.config or []

    def settings(self, available: int = LONGEST_LIST) -> Settings:
        """The parameters for a chain with this many vehicles ahead."""
        if self.ahead is not None and not 1 <= self.ahead <= LONGEST_LIST:
            raise InputError(f"ahead must be from 1 to {LONGEST_LIST}, not {self.ahead}")
        chosen = self.chosen()
        settings = Settings().updated({**read_profile(self.profile), **chosen})
        ahead = self.ahead or (len(settings.gains.beta) if "beta" in chosen else USUAL_AHEAD)
        ahead = min(ahead, available)
        if "beta" not in chosen:
            # Tuned gains belong together, so a user's own beta starts from the plain law instead.
            settings = settings.updated({**shipped_gains(self.profile, ahead), **chosen})
        gains = fit_to_chain(settings.gains, ahead, settings.policy.acc_beta)
        return settings._replace(gains=gains)

    def chosen(self) -> dict[str, object]:
        """The parameters that were given, as opposed to those of the profile."""
        chosen: dict[str, object] = {}
        for layer in (*(read_parameters(file, self.namespace) for file in self.files), self.set):
            chosen |= layer
        if self.beta is not None:
            gains: Gains = plain_gains(DECLARED["beta"].parse(self.beta))  # type: ignore[arg-type]
            chosen |= {**gains._asdict(), "retune": False}
        if not self.filter:
            chosen["filter"] = "none"
        if not self.retune:
            chosen["retune"] = False
        given = {"delay": self.delay, "seed": self.seed}
        return chosen | {name: value for name, value in given.items() if value is not None}


def parse_assignments(assignments: Sequence[str]) -> dict[str, object]:
    """KEY=VALUE words as a mapping."""
    for word in assignments:
        if "=" not in word:
            raise InputError(f"a parameter is set as KEY=VALUE, not as {word!r}")
    pairs = (word.split("=", 1) for word in assignments)
    return {key.strip(): value.strip() for key, value in pairs}
