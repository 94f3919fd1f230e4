"""Checks what a reader found and joins it into a Recording, the same way for every format."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from v2v_sim.recordings import limits
from v2v_sim.recordings.holes import sample_period
from v2v_sim.recordings.recording import Recording
from v2v_sim.recordings.wording import seconds, vehicles

MAX_PERIOD = 10.0  # s; times this far apart are more likely milliseconds


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity of one vehicle, in SI units, on the file's own clock."""

    time: Array
    values: Array
    lines: NDArray[np.int64] | None = None  # where each sample stands in a text file

    def where(self, path: Path, index: int | np.integer) -> str:
        """The file and the line or sample, for an error message."""
        place = f"sample {index + 1}" if self.lines is None else f"line {self.lines[index]}"
        return f"{path}, {place}"


Channel = Mapping[int, Series]  # by vehicle


def assemble(
    path: Path,
    speed: Channel,
    gap: Channel,
    *,
    position: Channel | None = None,
    lateral_offset: Channel | None = None,
    description: str = "",
    synthetic: bool = False,
    notes: Iterable[str] = (),
    declared_vehicles: int = 0,
) -> Recording:
    """A Recording on the union of all time stamps. Vehicles without any sample are left out."""
    channels = {"speed": speed, "gap": gap, "position": position, "lateral offset": lateral_offset}
    for quantity, channel in channels.items():
        for vehicle, series in (channel or {}).items():
            if vehicle < 1:
                raise InputError(f"{path}: there is a vehicle {vehicle}, but the front one is 1")
            limits.check_vehicles(vehicle, path)
            check_times(path, series)
            check_values(path, series, quantity, vehicle)
    if not _sampled(speed):
        raise InputError(f"{path}: it holds no speeds")
    ids = tuple(sorted(_sampled(speed) | _sampled(gap) | _sampled(position or {})))
    everything = [s for c in channels.values() for s in (c or {}).values() if len(s.time)]
    origin = _origin(path, everything)

    def microseconds(time: Array) -> NDArray[np.int64]:
        # An epoch time resolves a quarter of a microsecond, so rounding undoes its error.
        return np.rint((time - origin) * 1e6).astype(np.int64)

    stamps = np.empty(0, np.int64)
    for clock in {id(series.time): series.time for series in everything}.values():
        if not np.array_equal(stamps, rounded := microseconds(clock)):
            stamps = np.union1d(stamps, rounded)
        limits.check_samples(len(stamps) * len(ids), path)
    if len(stamps) < 2:
        raise InputError(f"{path}: it holds a single time stamp, and a run needs at least two")

    def table(channel: Channel) -> Array:
        result = np.full((len(stamps), len(ids)), np.nan)
        for column, vehicle in enumerate(ids):
            if series := channel.get(vehicle):
                result[np.searchsorted(stamps, microseconds(series.time)), column] = series.values
        return result

    absent = set(range(1, max(*speed, *gap, declared_vehicles) + 1)) - set(ids)
    left_out = [f"Left out for lack of data: {vehicles(absent)}."] if absent else []
    recording = Recording(
        time=stamps / 1e6,
        ids=ids,
        speed=table(speed),
        gap=table(gap),
        name=path.stem,
        description=description,
        synthetic=synthetic,
        notes=(*notes, *left_out),
        position=table(position) if position else None,
        lateral_offset=table(lateral_offset) if lateral_offset else None,
    )
    check_period(path, sample_period(recording))
    return recording


def check_period(path: Path, period: float) -> None:
    """Raises InputError if samples that are usually this many s apart are too few to follow."""
    if period >= MAX_PERIOD:
        raise InputError(f"{path}: {too_far_apart(period)}")


def too_far_apart(period: float) -> str:
    """What is wrong with samples that are usually this many s apart."""
    return f"samples are {seconds(period)} apart, too far to follow a vehicle"


def select(series: Series, rows: NDArray[np.int64] | NDArray[np.bool_]) -> Series:
    """The series with only these samples."""
    lines = None if series.lines is None else series.lines[rows]
    return replace(series, time=series.time[rows], values=series.values[rows], lines=lines)


def check_clock(path: Path, series: Series) -> None:
    """Raises InputError unless samples in any order all have a time, within the limit of length."""
    _check_shown(path, series)
    if np.ptp(series.time) > limits.MAX_DURATION:
        _origin(path, [select(series, np.argsort(series.time))])


def _check_shown(path: Path, series: Series) -> None:
    time = series.time
    for row in np.flatnonzero(~(np.abs(time) < 1e12))[:1]:
        cause = "missing" if np.isnan(time[row]) else f"{time[row]:g} s, which no clock shows"
        raise InputError(f"{series.where(path, row)}: the time is {cause}")


def check_times(path: Path, series: Series) -> None:
    """Raises InputError unless every sample has a time, later than the one before."""
    _check_shown(path, series)
    time = series.time
    for row in np.flatnonzero(np.diff(time) < 7e-7)[:1] + 1:
        before, now = seconds(time[row - 1]), seconds(time[row])
        cause = f"runs backwards, from {before} to {now}" if before != now else f"{now} repeats"
        raise InputError(f"{series.where(path, row)}: time {cause}")


def _sampled(channel: Channel) -> set[int]:
    return {vehicle for vehicle, series in channel.items() if not np.isnan(series.values).all()}


def check_values(path: Path, series: Series, quantity: str, vehicle: int | str) -> None:
    """Raises InputError at the first value that no vehicle can have."""
    low, high, unit = limits.range_of(quantity)
    for row in np.flatnonzero((series.values < low) | (series.values > high))[:1]:
        raise InputError(
            f"{series.where(path, row)}: vehicle {vehicle}'s {quantity} is "
            f"{series.values[row]:g} {unit}, outside {low:g} to {high:g}"
        )


def _origin(path: Path, everything: list[Series]) -> float:
    """The earliest time, provided that the latest is within the limit of it."""
    earliest = min(everything, key=lambda series: series.time[0])
    latest = max(everything, key=lambda series: series.time[-1])
    first, last = float(earliest.time[0]), float(latest.time[-1])
    if last - first > limits.MAX_DURATION:
        # The stamp to blame is the one further from the bulk of the samples.
        middle = np.median(max(everything, key=lambda series: len(series.time)).time)
        culprit = (
            (earliest, 0) if middle - first > last - middle else (latest, len(latest.time) - 1)
        )
        raise InputError(
            f"{culprit[0].where(path, culprit[1])}: this time stamp makes the recording "
            f"{(last - first) / 3600:.1f} hours long, over the limit of "
            f"{limits.MAX_DURATION / 3600:g}"
        )
    return first
