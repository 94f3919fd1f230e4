"""Reads cell arrays of vectors from a MATLAB file of version 5 to 7.

scipy.io.loadmat trusts a file's type codes and sizes, so a damaged file can crash the interpreter.
"""

import math
import struct
import zlib
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from safe_ccc_common.arrays import Array
from v2v_sim.recordings import limits

_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
_MATRIX, _COMPRESSED = 14, 15
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_CELL_CLASS, _NUMERIC_CLASSES = 1, range(6, 16)
_CLASS_AND_COMPLEX_BITS = 0x8FF
_MAX_VARIABLE_BYTES = 10 * limits.MAX_SAMPLES

_Element = tuple[int, memoryview]  # its type code and its content


class DamagedError(Exception):
    """The bytes do not follow the format."""


def read_cell_arrays(content: bytes, names: Collection[str]) -> dict[str, list[Array] | None]:
    """Those of `names` that the file has. None stands for anything but a cell array of vectors."""
    order = _BYTE_ORDERS.get(content[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if order is None:
        raise DamagedError("its header is broken")
    variables = {}
    try:
        for kind, data in _elements(memoryview(content)[_HEADER_BYTES:], order):
            if kind == _COMPRESSED:
                ((kind, data),) = _elements(_inflate(data), order)
            if kind != _MATRIX:
                raise DamagedError("it holds something that is no variable")
            parts = _elements(data, order)
            flags, shape, name = islice(parts, 3)
            if (text := bytes(name[1]).decode("latin-1")) in names:
                is_cell_array = _class(flags, order) == _CELL_CLASS
                variables[text] = _vectors(parts, shape, order) if is_cell_array else None
    except (ValueError, LookupError, struct.error, zlib.error) as error:
        raise DamagedError("a variable cannot be decoded") from error
    return variables


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # up to four bytes sit inside the tag itself
            yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
            size = 0
        elif at + 8 + size > len(data):
            raise DamagedError("it ends in the middle of a variable")
        else:
            yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _inflate(data: memoryview) -> memoryview:
    inflater = zlib.decompressobj()
    content = inflater.decompress(data, _MAX_VARIABLE_BYTES)
    if not inflater.eof:
        raise DamagedError(f"a variable is cut short, or over {_MAX_VARIABLE_BYTES // 10**6} MB")
    return memoryview(content)


def _numbers(element: _Element, order: str) -> Array:
    with np.errstate(invalid="ignore"):
        return np.frombuffer(element[1], order + _NUMBERS[element[0]]).astype(np.float64)


def _class(flags: _Element, order: str) -> int:
    return int(struct.unpack_from(f"{order}I", flags[1])[0]) & _CLASS_AND_COMPLEX_BITS


def _vectors(cells: Iterator[_Element], shape: _Element, order: str) -> list[Array] | None:
    vectors = []
    for _, cell in cells:
        if not cell:
            vectors.append(np.empty(0))
            continue
        flags, size, _name, *data = islice(_elements(cell, order), 4)
        if _class(flags, order) not in _NUMERIC_CLASSES or (_numbers(size, order) > 1).sum() > 1:
            return None
        vectors.append(_numbers(data[0], order))
    if len(vectors) != math.prod(_numbers(shape, order).tolist()):
        raise DamagedError("a cell array lacks cells")
    return vectors
