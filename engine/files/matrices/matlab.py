"""Reads MATLAB files of versions 5 to 7.

They are decoded here because scipy.io.loadmat trusts the type codes and sizes that it reads: one
wrong byte can crash the interpreter. Here every array is a view of bytes that exist.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.files.content import Content
from engine.files.matrices.variables import from_compressed, from_variables
from engine.files.packed.streams import join_chunks, refusing_damage, zlib_chunks
from engine.files.raw import Options, RawNetwork
from engine.model.errors import InputError
from engine.model.network import MAX_NODES
from engine.model.wording import quoted

_Element: TypeAlias = tuple[int, memoryview]

_HEADER = 128
_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBERS |= {12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_COMPRESSED, _UTF8 = 15, 16
_CELL, _STRUCT, _CHAR, _SPARSE, _OPAQUE = 1, 2, 4, 5, 17
_NUMERIC = range(6, 16)
_LOGICAL, _COMPLEX = 0x200, 0x800
_MAX_DEPTH, _MAX_VARIABLES, _MAX_CELLS = 6, 20_000, 100


def read(content: Content, options: Options) -> RawNetwork:
    """Read the matrix in a .mat file, with its nodes numbered from 1 as in MATLAB."""
    order = _ORDERS.get(content.data[_HEADER - 4 : _HEADER])
    if order is None:
        is_hdf5 = content.data.startswith(b"MATLAB 7.3")
        what = "a MATLAB 7.3 file, which cannot be read" if is_hdf5 else "not a MATLAB 5 to 7 file"
        raise InputError(
            f"{quoted(content.name)} is {what}. In MATLAB or Octave, load it and save the matrix "
            "with save('network.mat', 'A', '-v7')."
        )
    file = _File(content.name, order)
    with refusing_damage(content.name):
        file.load(memoryview(content.data)[_HEADER:])
    if file.has_objects and not any(min(v.shape) > 1 < v.ndim for v in file.variables.values()):
        raise InputError(
            f"{quoted(content.name)} holds a MATLAB object, such as a graph or a table, which only "
            "MATLAB can open. Save its matrix: A = adjacency(G, 'weighted')."
        )
    raw = from_variables(file.variables, content.name, options, first=1)
    raw.format = "matlab"
    return raw


@dataclass
class _File:
    """The arrays of a file, under names such as 'Problem.A' and 'layers{2}'."""

    name: str
    order: str
    variables: dict[str, Any] = field(default_factory=dict)
    has_objects: bool = False
    visited: int = 0

    def load(self, data: memoryview) -> None:
        unpacked = 0
        for kind, body in self._elements(data):
            if kind == _COMPRESSED:
                plain = join_chunks(partial(zlib_chunks, body), self.name, unpacked)
                unpacked += len(plain)
                _, body = next(self._elements(memoryview(plain)))
            self._visit(body, None, 0)

    def _elements(self, data: memoryview) -> Iterator[_Element]:
        """The type code and the bytes of each data element in `data`."""
        at = 0
        while at < len(data):
            kind, length = struct.unpack_from(f"{self.order}II", data, at)
            if kind >> 16:  # Up to four bytes share the eight of their tag.
                yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
                at += 8
                continue
            if at + 8 + length > len(data):
                raise EOFError
            yield kind, data[at + 8 : at + 8 + length]
            at += 8 + length + (0 if kind == _COMPRESSED else -length % 8)

    def _numbers(self, element: _Element) -> NDArray[Any]:
        return np.frombuffer(element[1], self.order + _NUMBERS[element[0]])

    def _open(self, body: memoryview) -> tuple[int, tuple[int, ...], str, Iterator[_Element]]:
        """The flags, shape and name of an array, and its other elements."""
        rest = self._elements(body)
        flags = int(self._numbers(next(rest))[0]) if body else 0
        if not body or flags & 0xFF == _OPAQUE:
            return flags, (0, 0), "", rest
        shape = tuple(map(int, self._numbers(next(rest))[:33]))
        if min(shape) < 0:
            raise ValueError("negative shape")
        return flags, shape, _name(next(rest)[1]), rest

    def _visit(self, body: memoryview, path: str | None, depth: int) -> None:
        """Add an array to `variables` under the name `path`, going into its fields or cells."""
        self.visited += 1
        if self.visited > _MAX_VARIABLES:
            raise InputError(
                f"{quoted(self.name)} has over {_MAX_VARIABLES:,} variables and fields. Save the "
                "matrix in a file of its own."
            )
        flags, shape, name, rest = self._open(body)
        kind, path, size = flags & 0xFF, path or name, math.prod(shape)
        self.has_objects |= kind == _OPAQUE
        if not path or not size or depth > _MAX_DEPTH:
            return
        if kind in _NUMERIC:
            self.variables[path] = self._values(rest, flags).reshape(shape, order="F")
        elif kind == _SPARSE:
            rows, starts = self._numbers(next(rest)), self._numbers(next(rest))
            if flags & _LOGICAL:
                stored = next(rest)
                # MATLAB writes a byte for each value, and mislabels their type.
                as_bytes = len(stored[1]) <= len(rows)
                values = (
                    np.frombuffer(stored[1], np.uint8) if as_bytes else self._numbers(stored)
                ) != 0
            else:
                values = self._values(rest, flags)
            self.variables[path] = from_compressed(values, rows, starts, (shape[1], shape[0])).T
        elif kind == _CHAR and shape[0] <= MAX_NODES:
            self.variables[path] = np.array(self._lines(next(rest), shape), dtype=object)
        elif kind == _STRUCT and size == 1:
            width, fields = int(self._numbers(next(rest))[0]), next(rest)[1]
            for at in range(0, len(fields), max(width, 1)):
                self._visit(next(rest)[1], f"{path}.{_name(fields[at : at + width])}", depth + 1)
        elif kind == _CELL and size <= MAX_NODES:
            if (texts := self._texts(islice(self._open(body)[3], size))) is not None:
                self.variables[path] = np.array(texts, dtype=object)
            elif size <= _MAX_CELLS:
                for number, (_, cell) in enumerate(rest, start=1):
                    self._visit(cell, f"{path}{{{number}}}", depth + 1)

    def _values(self, rest: Iterator[_Element], flags: int) -> NDArray[Any]:
        values = self._numbers(next(rest))
        # Complex numbers are refused by their type, so their values need no memory.
        return np.broadcast_to(np.complex64(1j), values.shape) if flags & _COMPLEX else values

    def _lines(self, element: _Element, shape: tuple[int, ...]) -> list[str]:
        """The rows of a matrix of characters, which is stored column by column."""
        width = int(_NUMBERS[element[0]][1])
        wide = f"utf-{8 * width}-{'le' if self.order == '<' else 'be'}"
        encoding = "utf-8" if element[0] == _UTF8 else "latin-1" if width == 1 else wide
        text = str(element[1], encoding, "replace")
        return [text[row :: shape[0]].strip("\0 ") for row in range(min(shape[0], len(text)))]

    def _texts(self, cells: Iterator[_Element]) -> list[str] | None:
        """The text in each cell, or None if one holds anything else."""
        texts = []
        for _, cell in cells:
            flags, shape, _, rest = self._open(cell)
            if math.prod(shape) and (flags & 0xFF != _CHAR or shape[0] > 1):
                return None
            texts.append("".join(self._lines(next(rest), shape)) if math.prod(shape) else "")
        return texts


def _name(data: memoryview) -> str:
    return bytes(data[:64]).partition(b"\0")[0].decode("latin-1")
