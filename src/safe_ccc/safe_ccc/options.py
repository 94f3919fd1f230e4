"""Turns the options that the command line, the launch files and Python share into a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from safe_ccc.core.law import Gains, fit_to_chain, plain_gains
from safe_ccc.core.settings import DECLARED, Settings
from safe_ccc.profiles import read_parameters, read_profile, shipped_bags, shipped_gains
from safe_ccc.study.setup import Setup
from v2v_sim.errors import InputError
from v2v_sim.parameters import LONGEST_LIST
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import Traffic, seat_ego

USUAL_AHEAD = 3
Source = str | Path | Recording | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each of profile, config and set overrides those before it; the rest override all three."""

    profile: str = "default"
    config: str | Path | Sequence[str | Path] | None = None
    set: Mapping[str, object] = field(default_factory=dict)
    seat: int | None = None
    ahead: int | None = None
    beta: Sequence[float] | str | None = None
    filter: bool = True
    retune: bool = True
    delay: float | None = None
    seed: int | None = None
    start: float | None = None
    stop: float | None = None

    @property
    def files(self) -> Sequence[str | Path]:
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

    def setup(self, source: Source = None) -> Setup:
        """The run on a recording or its file; with none, on the first shipped bag."""
        timing = self.settings().timing
        if not isinstance(source, Recording):
            source = load_recording(shipped_bags()[0] if source is None else source)
        traffic = seat_ego(
            source,
            step=timing.step,
            seat=self.seat,
            start=self.start,
            stop=self.stop,
            smooth_acceleration=timing.paper_conventions,
        )
        count = len(traffic.ids)
        if self.ahead and self.ahead > count:
            note = f"Only {count} of the {self.ahead} vehicles asked for are ahead of the ego."
            traffic = replace(traffic, notes=(*traffic.notes, note))
        return Setup(traffic, self.settings(count))

    def for_tuning(self, sources: Sequence[Source]) -> tuple[list[Traffic], Settings]:
        """The traffics, and parameters for their shortest chain that hold no shipped gains."""
        if not sources:
            raise InputError("tuning needs a recording")
        traffics = [self.setup(source).traffic for source in sources]
        available = min(len(traffic.ids) for traffic in traffics)
        beta = self.settings(available).gains.beta
        # A beta of one's own keeps the shipped gains out, so α and κ are the paper's unless set.
        return traffics, replace(self, set={**self.set, "beta": beta}).settings(available)

    def chosen(self) -> dict[str, object]:
        """The parameters that were given, as opposed to those of the profile."""
        chosen: dict[str, object] = {}
        for layer in (*map(read_parameters, self.files), self.set):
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
