"""Turns the options that the command line, the launch files and Python share into a run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from safe_ccc.parameters.gains import Gains
from safe_ccc.parameters.options import ParameterOptions
from safe_ccc.parameters.profiles import shipped_bags
from safe_ccc.parameters.settings import Settings
from safe_ccc.sim.setup import Setup
from safe_ccc_common.errors import InputError
from v2v_sim.recordings.egos import with_ego
from v2v_sim.recordings.readers import load_recording
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.seating import Traffic, seat_ego
from v2v_sim.recordings.tables.naming import Naming, parse_naming

Source = str | Path | Recording | None


@dataclass(frozen=True, kw_only=True)
class Options(ParameterOptions):
    """The parameters, and the ego's place in a recording: its seat or ID, and the times in s."""

    seat: int | None = None
    start: float | None = None
    stop: float | None = None
    ego: str | int | None = None
    columns: str | Naming | None = None

    def load(self, source: Source = None) -> Recording:
        """The chosen ego's recording, from a file if need be; with none, the first shipped bag."""
        if not isinstance(source, Recording):
            path = shipped_bags()[0] if source is None else source
            source = load_recording(path, ego=self.ego, columns=self.columns)
        elif self.ego is not None:
            source = with_ego(source, str(self.ego))
        return source

    def setup(self, source: Source = None) -> Setup:
        """The run on a recording or its file; with none, on the first shipped bag."""
        timing = self.settings().timing
        traffic = seat_ego(
            self.load(source),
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
        traffic = replace(traffic, notes=(*traffic.notes, *self.notes()))
        columns = ",".join(map("=".join, parse_naming(self.columns).items()))
        return Setup(traffic, self.settings(count), columns)

    def present_gains(self, settings: Settings) -> Gains:
        """The gains that would drive without tuning, for the chain of for_tuning()'s settings."""
        return self.settings(len(settings.gains.beta)).gains

    def for_tuning(self, sources: Sequence[Source]) -> tuple[list[Traffic], Settings]:
        """The traffics, and parameters for their shortest chain that hold no shipped gains."""
        if not sources:
            raise InputError("tuning needs a recording")
        traffics = [self.setup(source).traffic for source in sources]
        available = min(len(traffic.ids) for traffic in traffics)
        driving = self.settings(available)
        # A beta of one's own keeps the shipped gains out, so α and κ are the paper's unless set.
        own = {**self.set, "beta": driving.gains.beta, "law": "auto"}
        settings = replace(self, set=own).settings(available)
        # The method decides the law, and the gains that it finds say which that is.
        return traffics, settings.updated({"law": "auto"})._replace(fusion=driving.fusion)
