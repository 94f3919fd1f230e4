"""A chain of vehicles as it was recorded, whatever format it came in."""

from dataclasses import dataclass

from safe_ccc_common.arrays import Array


@dataclass(frozen=True, eq=False)
class Recording:
    """One row a time stamp and one column a vehicle, front first. SI units; NaN is no sample."""

    time: Array  # from 0, strictly increasing, on whole nanoseconds
    ids: tuple[int, ...]  # each column's place in the chain, ascending; 1 is in front
    speed: Array
    gap: Array  # bumper to bumper, to the vehicle ahead
    name: str = ""
    description: str = ""
    synthetic: bool = False
    default_seat: int | None = None
    notes: tuple[str, ...] = ()  # what the reader left out or assumed
    # Scripted traffic places its vehicles itself, as in safe_ccc_msgs/TrafficVehicle.
    position: Array | None = None
    lateral_offset: Array | None = None
