"""Everything that defines one run."""

from dataclasses import dataclass, replace
from math import isfinite

from safe_ccc.control.spacing import steady_gap
from safe_ccc.parameters.gains import plain_gains
from safe_ccc.parameters.settings import Settings
from safe_ccc_common.signals import SpeedLimit
from v2v_sim.recordings.seating import Traffic
from v2v_sim.world.sensors import WorldSettings

SIGHT = 500.0  # m before its place from which a speed limit is known


@dataclass(frozen=True, eq=False)
class Setup:
    """The traffic as seen from the ego's seat, and the parameters."""

    traffic: Traffic
    settings: Settings
    columns: str = ""  # the --columns with which the recording was read
    # Speed limits, by their distance in m from where the ego's front bumper starts.
    limits: tuple[SpeedLimit, ...] = ()

    @property
    def steps(self) -> int:
        """The number of control steps in the run."""
        return len(self.traffic.speed) - 1

    @property
    def start_gap(self) -> float:
        """The first gap in m: the recorded one, or else the law's steady gap."""
        if isfinite(self.traffic.start_gap):
            return self.traffic.start_gap
        return steady_gap(self.traffic.start_speed, self.settings.gains, self.settings)

    @property
    def world(self) -> WorldSettings:
        """The parameters that the simulated sensors read."""
        return WorldSettings(*(getattr(self.settings, name) for name in WorldSettings._fields))

    def limits_from(self, position: float) -> list[SpeedLimit]:
        """The limit in force and those in sight, once the ego has come this far in m."""
        known = [
            SpeedLimit(place - position, speed)
            for place, speed in sorted(self.limits)
            if place - position < SIGHT
        ]
        passed = sum(limit.distance <= 0 for limit in known)
        return known[max(passed - 1, 0) :]

    def with_plain_law(self, *beta: float) -> "Setup":
        """The same traffic and vehicle under the paper's law, as --beta alone would drive them.

        It keeps that law's own gap, and starts at it unless a gap was recorded.
        """
        settings = self.settings._replace(
            gains=plain_gains(beta),
            policy=self.settings.policy._replace(time_gap=0.0, law="plain", style="normal"),
            fusion=self.settings.fusion._replace(sender_choice="nearest"),
            retuning=self.settings.retuning._replace(retune=False),
        )
        return replace(self, settings=settings)

    def as_acc(self) -> "Setup":
        """The baseline of every saving. It is the same whichever controller this run has."""
        acc = self.with_plain_law(self.settings.policy.acc_beta)
        no_v2v = self.settings.radio._replace(v2v_range=0.0)  # it would only ignore the messages
        return replace(acc, settings=acc.settings._replace(radio=no_v2v))
