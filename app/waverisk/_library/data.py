"""Data in memory as the file that it would be, so that it passes the same reader and the same checks.

pandas and xarray are never imported: their objects are known by their methods.
"""

import csv
import io
import os
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from waverisk.engine.errors import InputError
from waverisk.records.formats.fields import comment_in, plain
from waverisk.records.formats.uploads import UploadedFile

FilePath: TypeAlias = str | os.PathLike[str]
Record: TypeAlias = FilePath | Iterable[FilePath] | Mapping[str, ArrayLike] | ArrayLike
ACCEPTED = (
    "Give paths, a pandas Series or DataFrame, an xarray DataArray or Dataset, a dict of columns, "
    "(times, values), or an array of storm peaks."
)


def as_files(data: Any, quantity: str) -> list[UploadedFile]:
    """`quantity` names values that have no name of their own."""
    if data is None:
        return []
    if isinstance(data, str | os.PathLike):
        return [UploadedFile(Path(data).name, Path(data))]
    if hasattr(data, "to_netcdf"):
        return [_of_xarray(data, quantity)]
    if hasattr(data, "to_csv"):
        return [_of_pandas(data, quantity)]
    if isinstance(data, Mapping):
        if data and all(_is_dated(each) for each in data.values()):
            frame = type(next(iter(data.values())).to_frame())
            joined = frame({_header(name, each): each for name, each in data.items()})
            joined.attrs = {}
            return [_of_pandas(joined, quantity, _notes(data))]
        return [_of_columns(data)]
    if not hasattr(data, "__array__"):
        if not isinstance(data, Iterable) or isinstance(data, bytes | io.IOBase):
            raise InputError(f"A {type(data).__name__} is no record. {ACCEPTED}", pointer="/files")
        data = list(data)
        if all(isinstance(each, str | os.PathLike | Mapping) or _is_table(each) for each in data):
            return [file for each in data for file in as_files(each, quantity)]
        if len(data) == 2 and np.ndim(data[0]) == 1:
            return [_of_columns({"time": data[0], _name_of(data[1], quantity): data[1]})]
    if np.ndim(data) == 1 and all(isinstance(each, str | os.PathLike) for each in data):
        return as_files(list(data), quantity)
    names = getattr(getattr(data, "dtype", None), "names", None)
    return [_of_columns({name: data[name] for name in names} if names else {quantity: data})]


def _is_table(data: Any) -> bool:
    """Whether it carries its own times. A Series on a plain index is only a column."""
    return _is_dated(data) or hasattr(data, "columns") or hasattr(data, "data_vars")


def _is_dated(data: Any) -> bool:
    return getattr(getattr(getattr(data, "index", None), "dtype", None), "kind", "") == "M"


def _name_of(values: Any, quantity: str) -> str:
    return name if isinstance(name := getattr(values, "name", None), str) else quantity


def _attributes(name: object, values: Any) -> dict[Any, Any]:
    """A frame hands its own to each column, and may keep them by column or by attribute."""
    found = dict(getattr(values, "attrs", {}))
    key = getattr(values, "name", name)
    own = found.get(key)
    found |= {attribute: part.get(key) for attribute, part in found.items() if isinstance(part, Mapping)}
    return found | dict(own if isinstance(own, Mapping) else {})


def _notes(columns: Mapping[Any, Any]) -> str:
    """The long names and comments of the columns, as lines above their header."""
    lines = []
    for name, values in columns.items():
        stated = _attributes(name, values)
        texts = (stated.get("standard_name"), stated.get("long_name"), comment_in(stated))
        if said := "; ".join(text for text in texts if text and isinstance(text, str)):
            lines.append(f"# {plain(f'{name}: {said}')}\n")
    return "".join(lines)


def _header(name: object, values: Any) -> str:
    """With the unit that the values carry, as an attribute or in brackets in their own name."""
    unit = _attributes(name, values).get("units") or getattr(values, "units", None)
    if not unit and (stated := re.search(r"[(\[]([^()[\]]+)[)\]]\s*$", _name_of(values, ""))):
        unit = stated[1]
    return f"{name} ({unit})" if unit and not re.search(r"[(\[]", str(name)) else str(name)


def _of_xarray(data: Any, quantity: str) -> UploadedFile:
    if not hasattr(data, "data_vars"):
        if data.dims == ("year",):  # as grouping by year leaves it
            return _of_columns({"year": data["year"], _name_of(data, quantity): data})
        data = data.to_dataset(name=data.name or quantity.replace(" ", "_"))
    with tempfile.TemporaryDirectory() as folder:
        # The packing of the file that it came from could clip values that were changed since.
        data.drop_encoding().to_netcdf(path := Path(folder, "data.nc"), engine="netcdf4")
        return UploadedFile("xarray data", path.read_bytes())


def _of_pandas(data: Any, quantity: str, notes: str = "") -> UploadedFile:
    if not hasattr(data, "columns"):
        notes = _notes({_name_of(data, quantity): data})
        data = data.to_frame(_header(_name_of(data, quantity), data))
    elif data.attrs:
        notes = _notes(dict(data.items()))
        # One unit for a whole frame cannot be that of each of its columns.
        if isinstance(unit := data.attrs.get("units"), str):
            notes += f"# units: {plain(unit)}\n"
        elif data.columns.nlevels == 1:
            data = data.set_axis([_header(name, values) for name, values in data.items()], axis=1)
    index = data.index
    if hasattr(index, "to_timestamp"):
        data = data.set_axis(index := index.to_timestamp())
    row_numbers = (
        index.nlevels == 1 and index.name is None and index.dtype.kind in "iu" and not _are_years(index)
    )
    names = [name or ("year" if index.dtype.kind in "iu" else "time") for name in index.names]
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in data.columns]
    data = data.set_axis(header, axis=1).apply(lambda c: c.dt.total_seconds() if c.dtype.kind == "m" else c)
    text = data.to_csv(index=not row_numbers, index_label=names, na_rep="NaN")
    return UploadedFile("pandas data", (notes + text).encode())


def _are_years(index: Any) -> bool:
    """A slice of row numbers keeps a range as its index, which grouping by year never gives."""
    return bool(len(index) and not hasattr(index, "step") and index.min() >= 1800 and index.max() <= 2300)


def _of_columns(columns: Mapping[Any, Any]) -> UploadedFile:
    cells = {_header(name, values): _texts(str(name), values) for name, values in columns.items()}
    if len({len(each) for each in cells.values()}) != 1:
        lengths = ", ".join(f"{name} {len(each):,}" for name, each in cells.items()) or "none"
        raise InputError(f"The columns must have one length. Theirs are: {lengths}.", pointer="/files")
    output = io.StringIO()
    csv.writer(output).writerows([list(cells), *zip(*cells.values(), strict=True)])
    return UploadedFile("array data", (_notes(columns) + output.getvalue()).encode())


def _texts(name: str, values: Any) -> Sequence[str]:
    if (array := np.asanyarray(values)).ndim != 1:
        raise InputError(
            f"{name} has {array.ndim} dimensions, and a column has one. {ACCEPTED}", pointer="/files"
        )
    data = np.ma.getdata(array)
    data = data / np.timedelta64(1, "s") if data.dtype.kind == "m" else data
    texts = (data.astype("datetime64[s]") if data.dtype.kind == "M" else data).astype(str)
    found: list[str] = np.where(np.ma.getmaskarray(array), "NaN", texts).tolist()
    return found
