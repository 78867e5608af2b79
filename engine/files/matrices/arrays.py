"""Reads NumPy's .npy and .npz, and SciPy's sparse .npz. Pickled arrays are never opened."""

from __future__ import annotations

import io
import math
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray
from scipy import sparse

from engine.files import parts
from engine.files.content import Content
from engine.files.matrices.variables import from_compressed, from_entries, from_variables
from engine.files.packed.archives import check_entries, is_zip, open_zip, unzip
from engine.files.packed.streams import refusing_damage
from engine.files.raw import Options, RawNetwork
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, quoted

_SPARSE_FIELDS = ("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets")


def read(content: Content, options: Options) -> RawNetwork:
    """Read the matrix in a NumPy file, with its nodes numbered from 0 as in Python."""
    with refusing_damage(content.name):
        stored = _arrays(content)
        variables: dict[str, Any] = {n: array for n, array in stored.items() if array is not None}
        _join_sparse(variables)
    pickled = [name for name, array in stored.items() if array is None]
    if pickled and not any(array.ndim == 2 for array in variables.values()):
        raise InputError(
            f"{quoted(content.name)} holds pickled Python objects, which are never opened since "
            "they can run code. Save numbers with numpy.save or scipy.sparse.save_npz."
        )
    raw = from_variables(variables, content.name, options, first=0)
    if pickled:
        raw.notices.append(
            Caution(f"Left out {parts.listed(pickled)}: pickled objects are never opened.")
        )
    raw.format = "numpy"
    return raw


def _arrays(content: Content) -> dict[str, NDArray[Any] | None]:
    if content.data.startswith(npy.MAGIC_PREFIX):
        return {"array": _array(content.data)}
    if not is_zip(content.data):
        raise InputError(f"{quoted(content.name)} is not a NumPy file. Leave the format out.")
    archive = open_zip(content)
    check_entries(archive.infolist(), content.name)
    return {
        entry.filename.removesuffix(".npy"): _array(unzip(archive, entry, content.name))
        for entry in archive.infolist()
    }


def _array(data: bytes) -> NDArray[Any] | None:
    """The array in a .npy file as a view of its bytes, or None if it is pickled.

    numpy.load is avoided, since it first allocates whatever size the header claims.
    """
    file = io.BytesIO(data)
    is_first = npy.read_magic(file) == (1, 0)
    header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
    shape, by_columns, dtype = header(file)
    if dtype.hasobject:
        return None
    if min(shape, default=0) < 0:
        raise ValueError("negative shape")
    if math.prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise EOFError
    array = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    if dtype.kind == "U":
        array.tobytes().decode("utf-32-be" if dtype.byteorder == ">" else "utf-32-le")
    return array.reshape(shape, order="F" if by_columns else "C")


def _join_sparse(variables: dict[str, Any]) -> None:
    """Replace the arrays that store a sparse matrix (data, indices, … or adj_data, …) by it."""
    for prefix in [name.removesuffix("shape") for name in variables if name.endswith("shape")]:
        has = {field for field in _SPARSE_FIELDS if prefix + field in variables}
        if "data" in has and has & {"indptr", "row", "coords", "offsets"}:
            arrays = {field: variables.pop(prefix + field) for field in has}
            variables.pop("_is_array", None)
            variables[prefix.rstrip("._") or "matrix"] = _sparse(arrays)


def _sparse(arrays: dict[str, NDArray[Any]]) -> Any:
    rows, columns = map(int, arrays["shape"])
    shape, data = (rows, columns), arrays["data"]
    check_size(min(shape))
    if "offsets" in arrays:
        check_size(max(shape), (data.size - rows) // 2)
        offsets = arrays["offsets"].astype(np.int64)
        inside = (-rows < offsets) & (offsets < columns)
        return sparse.dia_array((data[inside], offsets[inside]), shape=shape).tocoo()
    if "indptr" not in arrays:
        ends = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return from_entries(data, ends[0], ends[1], shape)
    index = arrays["indices"], arrays["indptr"]
    if data.ndim == 3:
        check_size(0, (data.size - rows) // 2)
        _, high, wide = data.shape
        blocks = from_compressed(data[:, 0, 0], *index, (rows // high, columns // wide))
        block, down, across = np.nonzero(data)
        at = (
            blocks.row[block] * np.int64(high) + down,
            blocks.col[block] * np.int64(wide) + across,
        )
        return from_entries(data[block, down, across], *at, shape)
    if "format" in arrays and arrays["format"].item() in ("csc", b"csc"):
        return from_compressed(data, *index, (columns, rows)).T
    return from_compressed(data, *index, shape)
