"""The University of Michigan's MATLAB files: cell arrays with one cell a car, car 1 in front."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from v2v_sim.errors import InputError
from v2v_sim.recordings.assembly import Series, assemble
from v2v_sim.recordings.recording import Array, Recording
from v2v_sim.recordings.wording import one_line

MAGIC = b"MATLAB 5.0"
_PAPER_CARS, _PAPER_SEAT = 8, 7


def read(path: Path) -> Recording:
    variables = _load(path)
    speed = _channel(path, variables, "time", "vel")
    gap = _channel(path, variables, "tCom", "hdwy") if "hdwy" in variables else {}
    gap.pop(1, None)  # the front car's is filled with zeros
    recording = assemble(path, speed, gap, description=f"Michigan-format recording {path.name}")
    return replace(recording, default_seat=_PAPER_SEAT if len(speed) == _PAPER_CARS else None)


def _load(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    try:
        with path.open("rb") as file, warnings.catch_warnings(action="error", category=UserWarning):
            return loadmat(file, variable_names=["time", "vel", "tCom", "hdwy"])
    except Exception as error:  # scipy has no one type for a damaged file
        raise InputError(f"{path}: damaged MATLAB file ({one_line(error)})") from error


def _channel(path: Path, variables: dict[str, Any], clock: str, name: str) -> dict[int, Series]:
    times, values = _cells(path, variables, clock), _cells(path, variables, name)
    if len(times) != len(values):
        raise InputError(f"{path}: '{clock}' has {len(times)} cars but '{name}' {len(values)}")
    channel = dict(enumerate(map(Series, times, values), start=1))
    for car, series in channel.items():
        if len(series.time) != len(series.values):
            raise InputError(f"{path}: '{clock}' and '{name}' of car {car} differ in length")
    return channel


def _cells(path: Path, variables: dict[str, Any], name: str) -> list[Array]:
    if name not in variables:
        raise InputError(f"{path}: the MATLAB file has no variable '{name}'")
    cells = variables[name]
    if not (isinstance(cells, np.ndarray) and all(map(_is_vector, cells.flat))):
        raise InputError(f"{path}: '{name}' is not a cell array with one vector of numbers a car")
    return [cell.astype(np.float64).ravel() for cell in cells.flat]


def _is_vector(cell: object) -> bool:
    return isinstance(cell, np.ndarray) and cell.dtype.kind in "fiu" and cell.squeeze().ndim < 2
