"""The University of Michigan's MATLAB files: cell arrays with one cell a car, car 1 in front."""

from dataclasses import replace
from pathlib import Path

from safe_ccc_common.arrays import Array
from safe_ccc_common.errors import InputError
from safe_ccc_common.files import explaining
from v2v_sim.recordings.assembly import Series, assemble
from v2v_sim.recordings.formats.matlab_cells import DamagedError, read_cell_arrays
from v2v_sim.recordings.recording import Recording

MAGIC = b"MATLAB 5.0"
_PAPER_CARS, _PAPER_SEAT = 8, 7
_Variables = dict[str, list[Array] | None]


def read(path: Path) -> Recording:
    """The recording that the file holds. One with eight cars gets the paper's seat."""
    variables = _load(path)
    speed = _channel(path, variables, "time", "vel")
    gap = _channel(path, variables, "tCom", "hdwy") if "hdwy" in variables else {}
    gap.pop(1, None)  # the front car's is filled with zeros
    recording = assemble(path, speed, gap, description=f"Michigan-format recording {path.name}")
    return replace(recording, default_seat=_PAPER_SEAT if len(speed) == _PAPER_CARS else None)


def _load(path: Path) -> _Variables:
    with explaining("read", path):
        content = path.read_bytes()
    try:
        return read_cell_arrays(content, ["time", "vel", "tCom", "hdwy"])
    except DamagedError as error:
        raise InputError(f"{path}: the MATLAB file is truncated or damaged: {error}") from error


def _channel(path: Path, variables: _Variables, clock: str, name: str) -> dict[int, Series]:
    times, values = _cells(path, variables, clock), _cells(path, variables, name)
    if len(times) != len(values):
        raise InputError(f"{path}: '{clock}' has {len(times)} cars but '{name}' {len(values)}")
    channel = dict(enumerate(map(Series, times, values), start=1))
    for car, series in channel.items():
        if len(series.time) != len(series.values):
            raise InputError(f"{path}: '{clock}' and '{name}' of car {car} differ in length")
    return channel


def _cells(path: Path, variables: _Variables, name: str) -> list[Array]:
    if name not in variables:
        raise InputError(f"{path}: the MATLAB file has no variable '{name}'")
    if (cells := variables[name]) is None:
        raise InputError(f"{path}: '{name}' is not a cell array with one vector of numbers a car")
    return cells
