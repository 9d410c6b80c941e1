"""The variables of a MAT-file of any version, as arrays in dictionaries and lists."""

import codecs
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.records.formats.uploads import refusal
from waverisk.records.netcdf.other_files import no_other_files, refuse_other_files

MAX_DEPTH = 8
MAX_NODES = 2_000_000


@dataclass(frozen=True)
class Unreadable:
    """An object such as a datetime or a table, whose layout only MATLAB knows."""


def load_variables(path: Path) -> dict[str, Any]:
    """A struct is a dictionary, an array of structs a list of them, and a cell array an array of objects."""
    with path.open("rb") as stream:
        is_hdf5 = stream.read(128)[124:] in (b"\0\2IM", b"\2\0MI")
        stream.seek(0)
        if is_hdf5:
            import h5py

            refuse_other_files(path)
            for name in ("ascii", "utf-16-le"):  # Python opens a file for each on first use
                codecs.lookup(name)
            with no_other_files(), h5py.File(stream) as file:
                return dict(_from_hdf5(file, file, 0, itertools.count()))
        from scipy.io import loadmat

        with warnings.catch_warnings(action="ignore"):
            variables = loadmat(str(path), appendmat=False, squeeze_me=True)
    return {name: _from_scipy(value, 0) for name, value in variables.items() if not name.startswith("__")}


def _from_scipy(value: Any, depth: int) -> Any:
    kind = type(value).__name__
    if kind in ("MatlabOpaque", "MatlabObject"):
        return Unreadable()
    if not isinstance(value, np.ndarray):
        return value
    if depth > MAX_DEPTH or kind == "MatlabFunction":
        return None
    if names := value.dtype.names:
        structs = [{name: _from_scipy(one[name], depth + 1) for name in names} for one in value.reshape(-1)]
        return structs[0] if len(structs) == 1 else structs
    if value.dtype == object:
        return _cell_array([_from_scipy(one, depth + 1) for one in value.flat], value.shape)
    return value if value.ndim else value.item()


def _cell_array(parts: list[Any], shape: tuple[int, ...]) -> Any:
    cells = np.fromiter(parts, object, len(parts)).reshape(shape).squeeze()
    return cells if cells.ndim else cells.item()


def _from_hdf5(file: Any, node: Any, depth: int, count: Iterator[int]) -> Any:
    """Version 7.3 stores arrays transposed, text as UTF-16, and the parts of cell arrays by reference."""
    if next(count) > MAX_NODES:
        detail = f"The file holds more than {MAX_NODES:,} arrays. Save the times and values as vectors."
        raise refusal(detail, "record_too_large")
    if "MATLAB_object_decode" in node.attrs:
        return Unreadable()
    if depth > MAX_DEPTH or "MATLAB_sparse" in node.attrs or node.attrs.get("MATLAB_empty"):
        return None
    if hasattr(node, "keys"):
        parts = {name: _from_hdf5(file, node[name], depth + 1, count) for name in node if name[:1] != "#"}
        # The fields of an array of structs are references, as cell arrays are, but have no class.
        if depth and parts and not any("MATLAB_class" in node[name].attrs for name in parts):
            return [
                dict(zip(parts, row, strict=True)) for row in zip(*map(np.ravel, parts.values()), strict=True)
            ]
        return parts
    if sum(size > 1 for size in node.shape) > 2:
        return None
    values = np.asarray(node[()]).T
    if values.dtype == object:
        return _cell_array(
            [_from_hdf5(file, file[one], depth + 1, count) for one in values.flat], values.shape
        )
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        values = np.array([row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in values])
    return values.squeeze() if values.size != 1 else values.item()
