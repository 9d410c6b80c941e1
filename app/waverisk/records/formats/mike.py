"""A MIKE dfs0 file to text. It runs in a process of its own."""

import platform
import re
import sys
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.records.formats.extras import library
from waverisk.records.formats.fields import Field, Wanted, check_size, choose_series, times_at, write_fields
from waverisk.records.formats.uploads import refusal
from waverisk.records.netcdf.other_files import no_other_files

UNITS = {"mi/h": "mph", "ftUS": "ft", "undefined": "", "-": ""}
# MIKE 21 SW ends the name of an item with W for the wind sea, and S for swell.
PARTS_OF_SEA = {", W": "wind sea", ", S": "swell"}


def dfs0_as_text(path: Path, wanted: Wanted) -> Path:
    if sys.platform == "darwin" or platform.machine() not in ("x86_64", "AMD64"):
        detail = "The extra `mike` runs only on Linux and Windows on x86-64. Save the record as CSV."
        raise refusal(detail, "unknown_format")
    factory = library("mikecore.DfsFileFactory", "mike", "a MIKE dfs file").DfsFileFactory
    units = library("mikecore.eum", "mike", "a MIKE dfs file").eumWrapper
    with ExitStack() as stack:
        file = factory.DfsGenericOpen(str(path))
        stack.callback(file.Close)
        with no_other_files():
            seconds, columns = _read(file)
    time = Field("time", times_at(seconds))
    points: dict[str, list[Field]] = defaultdict(list)
    for item, values in zip(file.ItemInfo, columns, strict=True):
        unit = units.eumGetUnitAbbreviation(item.Quantity.Unit)
        kind = item.Quantity.ItemDescription.replace("Undefined", "")
        meaning = f"{kind} {PARTS_OF_SEA.get(item.Name.rstrip()[-3:], '')}"
        # The output of a model is named `Point 2: Sign. Wave Height`.
        point, _, name = item.Name.rpartition(": ")
        points[point].append(Field(name, _shortened(values), UNITS.get(unit, unit), meaning, item.Name))
    for point, fields in points.items():
        if wanted.station and point.casefold() == wanted.station.strip().casefold():
            return write_fields(path, [time, *fields, Field("station", np.full(seconds.size, point, object))])
    if len(points) > 1 and not any(len(fields) > 1 for fields in points.values()):
        points = {"": [Field(f.full_name, f.values, f.unit, f.meaning) for fs in points.values() for f in fs]}
    return write_fields(path, choose_series([[time, *fields] for fields in points.values()], wanted))


def _read(file: Any) -> tuple[Floats, Floats]:
    """Seconds since 1970, and a row of values for each item, with NaN for the delete value."""
    info, axis = file.FileInfo, file.FileInfo.TimeAxis
    if any(item.ElementCount != 1 for item in file.ItemInfo):
        detail = "This MIKE file holds a line, a grid or a mesh. Extract one point of it as a dfs0 file."
        raise refusal(detail, "unknown_format")
    if not axis.IsCalendar():
        detail = "The time axis is relative, and has no dates. Save the series with a calendar axis."
        raise refusal(detail, "unreadable_times")
    if axis.NumberOfTimeSteps < 1 or not file.ItemInfo:
        raise refusal("The file has no time steps. Upload it again when it is complete.", "empty_record")
    check_size(axis.NumberOfTimeSteps, len(file.ItemInfo))
    if (matrix := file.ReadDfs0DataDouble()) is None:
        raise refusal("The file is truncated or damaged. Upload it again.", "damaged_file")
    seconds, columns = matrix[:, 0], matrix[:, 1:].T
    if axis.IsEquidistant():  # the library adds the offset in the axis's unit to seconds
        seconds = axis.ToSeconds(axis.StartTimeOffset + axis.TimeStep * np.arange(len(matrix)))
    for item, values in zip(file.ItemInfo, columns, strict=True):
        deleted = [info.DeleteValueFloat, info.DeleteValueDouble]
        if re.search("Int|Byte", item.DataType.name):
            deleted += [info.DeleteValueInt, info.DeleteValueUnsignedInt]
        values[np.isin(values, deleted)] = np.nan
    return np.datetime64(axis.StartDateTime, "s").astype(np.int64) + seconds, columns


def _shortened(values: Floats) -> Any:
    """In single precision, if they were stored so."""
    with np.errstate(over="ignore"):
        singles = values.astype(np.float32)
    return singles if np.array_equal(singles, values, equal_nan=True) else values
