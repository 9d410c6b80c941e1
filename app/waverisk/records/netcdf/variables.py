"""The values and attributes of a variable, and its series at one point."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.labels import LabelReader, Labels

Variables = Mapping[str, Any]
Index = Mapping[str, int | slice]
"""By dimension."""


def attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)) if name in variable.ncattrs() else ""


def is_numeric(variable: Any) -> bool:
    return isinstance(variable.dtype, np.dtype) and variable.dtype.kind in "iuf"


def _stored(variable: Any, index: Index) -> Any:
    return variable[tuple(index.get(dimension, slice(None)) for dimension in variable.dimensions) or ...]


def read(variable: Any, index: Index) -> Floats:
    """With NaN for fill values. A single-precision 2.7 becomes 2.7, which is not above a threshold of 2.7."""
    if attribute(variable, "units").startswith("log10"):
        return _from_logarithms(variable, index)
    values = np.ma.asarray(_stored(variable, index))
    numbers: Floats = np.array(np.ma.filled(values.astype(np.float64), np.nan))
    numbers[~(np.abs(numbers) < (9e18 if values.dtype == np.int64 else 1e30))] = np.nan  # xarray's NaT
    if values.dtype != np.float32:
        return numbers
    short = np.round(numbers, 4)
    return np.where(np.abs(short - numbers) <= 2e-7 * np.abs(numbers), short, numbers)


def _from_logarithms(variable: Any, index: Index) -> Floats:
    """WAVEWATCH III packs log10(E + 1e-12), under a valid_min of 0 that would hide all below 1."""
    variable.set_auto_maskandscale(False)
    packed = np.asarray(_stored(variable, index))
    logarithms = packed * float(attribute(variable, "scale_factor") or 1.0)
    logarithms += float(attribute(variable, "add_offset") or 0.0)
    known = (np.abs(logarithms) < 30) & (packed != variable.get_fill_value())
    return np.where(known, 10.0 ** np.where(known, logarithms, 0), np.nan)


def series(
    variable: Any, along: str, index: Index, layers: Integers | None = None
) -> tuple[Floats, Integers]:
    """The values at the point. Of several depths or experiment versions, only one may be filled at a time."""
    free = [dimension for dimension in variable.dimensions if not isinstance(index.get(dimension), int)]
    values = read(variable, index)
    values = np.moveaxis(values, free.index(along), 0).reshape(values.shape[free.index(along)], -1)
    if layers is None:
        if (np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).any():
            others = printable(", ".join(dimension for dimension in free if dimension != along))
            raise refusal(
                f"{printable(variable.name)} has several values at each time, along {others}. "
                "Set station to the number of one of them, from 1, or extract one series from the file.",
                "several_series",
                "station",
            )
        layers = np.argmax(~np.isnan(values), axis=1)
    return values[np.arange(len(values)), np.minimum(layers, values.shape[1] - 1)], layers


def labels_of(variable: Any) -> Labels:
    """The names or numbers along the variable's first dimension."""
    values: Any = np.ma.atleast_1d(variable[...])
    if values.dtype.kind == "S":
        characters = np.ascontiguousarray(np.ma.filled(values, b"").reshape(len(values), -1))
        values = characters.view(f"S{characters.shape[1] * characters.itemsize}")[:, 0]
    cells = np.ma.getdata(values).reshape(len(values), -1)[:, 0]
    return LabelReader().add(cells.astype(str) if cells.dtype == object else cells).labels()
