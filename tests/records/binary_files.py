"""The record of `support` as MATLAB, Parquet, GRIB and dfs0 files, written by each format's own library."""

import importlib
import importlib.util
import io
from datetime import timedelta

import h5py
import numpy as np
from scipy.io import savemat

from tests.records.support import HEIGHTS, ROWS, START
from tests.support import need

TIMES = [row.time for row in ROWS]
# MATLAB's day 1 is 1 January of the year 0, which is 366 days before Python's.
DATENUMS = np.array([t.toordinal() + 366 + t.hour / 24 for t in TIMES])
PERIODS = np.full(len(ROWS), 7.5)
LAND = 9999


def optional(module, extra):
    need(importlib.util.find_spec(module.partition(".")[0]), f"the extra `{extra}`")
    return importlib.import_module(module)


def mat(variables, **options):
    buffer = io.BytesIO()
    savemat(buffer, variables, oned_as="column", **options)
    return buffer.getvalue()


def mat73(variables, finish=None):
    """As "MAT-File Format" and files saved with -v7.3 have it: HDF5 behind a block of 512 bytes."""

    def put(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for key, part in value.items():
                put(node, key, part)
        elif isinstance(value, list):
            cells = [put(file.require_group("#refs#"), f"{name}{n}", v).ref for n, v in enumerate(value)]
            node, kind = group.create_dataset(name, data=[cells], dtype=h5py.ref_dtype), "cell"
        elif isinstance(value, str):
            node, kind = group.create_dataset(name, data=[[ord(c)] for c in value], dtype="u2"), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value.T)), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
        if finish:
            finish(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


def parquet(columns, metadata=None, **options):
    """`metadata` is by column."""
    arrow, buffer = optional("pyarrow", "parquet"), io.BytesIO()
    table = arrow.table(columns)
    schema = arrow.schema([one.with_metadata((metadata or {}).get(one.name, {})) for one in table.schema])
    optional("pyarrow.parquet", "parquet").write_table(table.cast(schema), buffer, **options)
    return buffer.getvalue()


def grib(name, times, fields, *, edition=1, step=0, spacing=0.5, **keys):
    """A message for each time, valid `step` hours after its start, on a square grid from 51° N, 1° W."""
    eccodes = optional("eccodes", "grib")
    size = round(np.size(fields[0]) ** 0.5)
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    grid = {
        "Ni": size,
        "Nj": size,
        "latitudeOfFirstGridPointInDegrees": 51,
        "latitudeOfLastGridPointInDegrees": 51 - spacing * (size - 1),
        "longitudeOfFirstGridPointInDegrees": 359,
        "longitudeOfLastGridPointInDegrees": (359 + spacing * (size - 1)) % 360,
        "iDirectionIncrementInDegrees": spacing,
        "jDirectionIncrementInDegrees": spacing,
    }
    for key, value in (grid | {"bitmapPresent": 1} | keys | {"shortName": name, "step": step}).items():
        eccodes.codes_set(handle, key, value)
    messages = []
    for time, values in zip(times, fields, strict=True):
        start = time - timedelta(hours=step)
        eccodes.codes_set(handle, "dataDate", int(f"{start:%Y%m%d}"))
        eccodes.codes_set(handle, "dataTime", int(f"{start:%H%M}"))
        eccodes.codes_set(handle, "bitsPerValue", keys.get("bitsPerValue", 24))
        eccodes.codes_set_values(handle, np.ravel(values).astype(float))
        messages.append(eccodes.codes_get_message(handle))
    eccodes.codes_release(handle)
    return b"".join(messages)


def coast(values=HEIGHTS):
    """The north-west is land. The values are at 50.5° N, 0.5° W, and all others are higher."""
    return [[[LAND, LAND, v + 1], [LAND, v, v + 2], [v + 3, v + 4, v + 5]] for v in values]


def dfs0(folder, items, *, hours=None, offset=0.0, calendar=True):
    """`items` are (name, EUM type, EUM unit, values), with NaN for the delete value."""
    eum, files = optional("mikecore.eum", "mike"), optional("mikecore.DfsFile", "mike")
    factory = optional("mikecore.DfsFactory", "mike").DfsFactory()
    builder = optional("mikecore.DfsBuilder", "mike").DfsBuilder.Create("", "", 1)
    builder.SetDataType(0)
    builder.SetGeographicalProjection(factory.CreateProjectionUndefined())
    hour, start = eum.eumUnit.eumUhour, START - timedelta(hours=offset)
    if not calendar:
        builder.SetTemporalAxis(factory.CreateTemporalEqTimeAxis(hour, 0, 3))
    elif hours is None:
        builder.SetTemporalAxis(factory.CreateTemporalEqCalendarAxis(hour, start, offset, 3))
    else:
        builder.SetTemporalAxis(factory.CreateTemporalNonEqCalendarAxis(hour, start))
    for name, kind, unit, values in items:
        item = builder.CreateDynamicItemBuilder()
        quantity = eum.eumQuantity(eum.eumItem[f"eumI{kind}"], eum.eumUnit[f"eumU{unit}"])
        item.Set(name, quantity, files.DfsSimpleType.Float)
        item.SetValueType(files.DataValueType.Instantaneous)
        line = np.ndim(values) > 1 and factory.CreateAxisEqD1(eum.eumUnit.eumUmeter, len(values[0]), 0, 1)
        item.SetAxis(line or factory.CreateAxisEqD0())
        builder.AddDynamicItem(item.GetDynamicItemInfo())
    builder.CreateFile(str(folder / "record.dfs0"))
    file = builder.GetFile()
    for row in range(len(items[0][3])):
        for *_, values in items:
            cells = np.nan_to_num(np.atleast_1d(values[row]), nan=file.FileInfo.DeleteValueFloat)
            file.WriteItemTimeStepNext(0 if hours is None else hours[row] + offset, cells.astype(np.float32))
    file.Close()
    return (folder / "record.dfs0").read_bytes()


def each_format(folder):
    """By name, a function that writes the record."""
    variables = {"buoy": {"time": DATENUMS, "hs": HEIGHTS, "site": "North"}}
    return {
        "MATLAB": lambda: mat(variables),
        "MATLAB 7.3": lambda: mat73(variables),
        "Parquet": lambda: parquet({"time": TIMES, "hs": HEIGHTS}),
        "GRIB": lambda: grib("swh", TIMES, HEIGHTS[:, None]),
        "MIKE dfs0": lambda: dfs0(folder, [("Hm0", "SignificantWaveHeight", "meter", HEIGHTS)]),
    }
