"""The options that choose parameters, shared by the command line, the launch files and Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from safe_ccc.parameters.files import read_parameters
from safe_ccc.parameters.gains import (
    Gains,
    acting_gains,
    fit_to_chain,
    idle_notes,
    plain_gains,
    uses_plain_law,
)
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
        law, count = settings.policy.law, min(ahead, available)
        # Tuned gains belong together, so a user's own beta starts from the plain law instead.
        if law == "coasting" or (law == "auto" and "beta" not in chosen):
            profile = "default" if law == "coasting" and self.profile == "paper" else self.profile
            settings = settings.updated({**shipped_gains(profile, count), **chosen})
        if ahead == USUAL_AHEAD and not uses_plain_law(settings.gains, settings.policy):
            settings = settings.updated({"sender_choice": chosen.get("sender_choice", "spread")})
        gains = acting_gains(settings.gains, settings.policy) if law == "plain" else settings.gains
        return settings._replace(gains=fit_to_chain(gains, count, settings.policy.acc_beta))

    def notes(self) -> list[str]:
        """Says which of the given parameters have no effect."""
        given, chosen, settings = self._given(), self.chosen(), self.settings()
        notes = idle_notes(given, settings.gains, settings.policy)
        if self.beta is not None and (
            overridden := [
                name
                for name in ("alpha", "kappa", "law")
                if name in given and DECLARED[name].parse(given[name]) != chosen[name]
            ]
        ):
            notes.append(f"--beta overrides {', '.join(overridden)}; set beta like them instead")
        return notes

    def _given(self) -> dict[str, object]:
        given: dict[str, object] = {}
        for layer in (*(read_parameters(file, self.namespace) for file in self.files), self.set):
            given |= layer
        return given

    def chosen(self) -> dict[str, object]:
        """The parameters that were given, as opposed to those of the profile."""
        chosen = self._given()
        if self.beta is not None:
            gains: Gains = plain_gains(DECLARED["beta"].parse(self.beta))  # type: ignore[arg-type]
            chosen |= {**gains._asdict(), "law": "plain", "retune": False}
        if self.beta is not None or self.ahead:
            chosen["sender_choice"] = self.set.get("sender_choice", "nearest")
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
