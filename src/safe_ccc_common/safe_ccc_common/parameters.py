"""Parameters of the simulated world. Every sensor is ideal by default."""

from typing import Annotated, NamedTuple

from safe_ccc_common.declaration import Spec

NOISE_CUTOFF = 3.0  # standard deviations; bounded noise is what a safety promise can cover
FAULTS = (
    "none",
    "radar_silent",
    "radar_nan",
    "radar_future",
    "radar_false_speed",
    "v2v_silent",
    "v2v_false_speedup",
    "odom_nan",
    "command_silent",
    "command_nan",
    "command_full_throttle",
    "odom_reversed",
)


class Timing(NamedTuple):
    """Time"""

    step: Annotated[float, Spec("Control period.", "s", 0.01, 0.2)] = 0.1
    paper_conventions: Annotated[
        bool,
        Spec(
            "Simulate as the paper does: forward Euler, speed clipped to v_max, no standstill "
            "hold, and a lead acceleration smoothed with a second of the future."
        ),
    ] = False


class RadarParams(NamedTuple):
    """Simulated radar"""

    radar_gap_noise: Annotated[float, Spec("Standard deviation of the gap.", "m", 0, 5)] = 0.0
    radar_speed_noise: Annotated[
        float, Spec("Standard deviation of the lead's speed.", "m/s", 0, 5)
    ] = 0.0
    radar_latency: Annotated[float, Spec("Age of a reading when it arrives.", "s", 0, 2)] = 0.0
    radar_dropout: Annotated[float, Spec("Share of readings lost.", "", 0, 1)] = 0.0
    radar_dropout_length: Annotated[float, Spec("Mean length of a dropout.", "s", 0, 60)] = 0.1


class RadarReach(NamedTuple):
    """Radar"""

    radar_range: Annotated[
        float,
        Spec(
            "How far the radar sees. With a clear lane the filter assumes a stopped vehicle there.",
            "m",
            10,
            100_000,
        ),
    ] = 200.0


class RadioParams(NamedTuple):
    """Simulated V2V radio"""

    v2v_range: Annotated[float, Spec("How far a sender is heard.", "m", 0, 100_000)] = 100_000.0
    v2v_loss: Annotated[float, Spec("Share of each sender's messages lost.", "", 0, 1)] = 0.0
    v2v_loss_length: Annotated[float, Spec("Mean length of a burst of loss.", "s", 0, 60)] = 0.5
    v2v_latency: Annotated[float, Spec("Least age of a message when it arrives.", "s", 0, 5)] = 0.0
    v2v_jitter: Annotated[
        float, Spec("Most random extra latency. Above one step it reorders messages.", "s", 0, 5)
    ] = 0.0
    v2v_duplicates: Annotated[float, Spec("Share of messages that arrive twice.", "", 0, 1)] = 0.0
    v2v_position_noise: Annotated[
        float, Spec("Standard deviation of a sender's slowly drifting position error.", "m", 0, 20)
    ] = 0.0
    v2v_unconnected: Annotated[
        tuple[float, ...],
        Spec("Vehicles with no radio, counted from the ego: 1 is the lead, 0 nobody.", "", 0, 1000),
    ] = (0.0,)
    v2v_id_lifetime: Annotated[
        float, Spec("Time after which a sender takes a new ID; 0 for never.", "s", 0, 86_400)
    ] = 0.0
    v2v_bystanders: Annotated[
        int, Spec("Extra senders, in turn in the next lane, oncoming and behind.", "", 0, 1000)
    ] = 0


class FaultInjection(NamedTuple):
    """Chance and injected faults"""

    seed: Annotated[int, Spec("Seed of all noise and loss.", "", 0, 2**53)] = 0
    fault: Annotated[str, Spec("A failure to inject into a simulation.", choices=FAULTS)] = "none"
    fault_start: Annotated[float, Spec("When it begins, from the run's start.", "s", 0, 1e6)] = 0.0
    fault_duration: Annotated[float, Spec("How long it lasts.", "s", 0, 1e6)] = 1e6

    def fault_at(self, elapsed: float) -> str:
        """The fault that is active `elapsed` s into the run, or "none"."""
        under_way = -1e-9 <= elapsed - self.fault_start < self.fault_duration - 1e-9
        return self.fault if under_way else "none"
