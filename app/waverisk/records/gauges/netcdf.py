"""A gauge's NetCDF file to rows. It runs in a process of its own."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.gauges.flags import find_flag_columns
from waverisk.records.gauges.level_column import find_level_columns, is_prediction
from waverisk.records.gauges.producers import GaugeChoices, recognise
from waverisk.records.gauges.rows import UTC, LevelFlags, LevelRows, as_column
from waverisk.records.gauges.series_kinds import is_processed
from waverisk.records.gauges.stated import MAX_CHARACTERS, read_stated, sole_unit
from waverisk.records.labels import LabelReader, Labels
from waverisk.records.limits import MAX_COLUMNS, MAX_ROWS
from waverisk.records.netcdf.flags import find_flags
from waverisk.records.netcdf.opening import column_of, notes_of, opened
from waverisk.records.netcdf.points import coordinate
from waverisk.records.netcdf.times import read_times
from waverisk.records.netcdf.variables import Variables, attribute, is_numeric, read, series
from waverisk.records.reader_interface import Choices

MAX_VALUES = 4 * MAX_ROWS  # of one variable, with its depths


def read_netcdf_levels(path: Path, name: str, choices: GaugeChoices) -> LevelRows:
    with opened(path) as (dataset, variables):
        return _read(dataset, variables, name, choices)


def _time(variables: Any, columns: list[Column], wanted: str | None) -> Any:
    counted = [variables[c.name] for c in columns if " since " in c.unit.lower() and wanted in (None, c.name)]
    found = [v for v in counted if is_numeric(v) and v.ndim and v.size == max(v.shape)]
    if not found:
        raise refusal(
            "No variable holds the times of one station, with units such as 'hours since 1900-01-01'. "
            "Extract one station, or save its levels as CSV.",
            "no_time_column",
        )
    time = max(found, key=lambda v: (v.size, attribute(v, "standard_name") == "time", v.name in v.dimensions))
    if not 0 < time.size <= MAX_ROWS:
        code = "record_too_large" if time.size else "empty_record"
        raise refusal(f"There are {time.size:,} times. A gauge has from 1 to {MAX_ROWS:,} rows.", code)
    return time


def _read(dataset: Any, variables: Variables, name: str, choices: GaugeChoices) -> LevelRows:
    columns = [column_of(n, *named) for n, named in enumerate(list(variables.items())[:MAX_COLUMNS])]
    time = _time(variables, columns, choices.time_columns)
    along = time.dimensions[int(np.argmax(time.shape))]
    times, warnings = read_times(time, series(time, along, {})[0])
    beside = [
        c
        for c in columns
        if along in (v := variables[c.name]).dimensions and is_numeric(v) and " since " not in c.unit.lower()
    ]
    listing = [" ".join(c.name for c in columns), " ".join(c.unit for c in columns)]
    producer = recognise(name, "\n".join(line[:MAX_CHARACTERS] for line in listing))

    @cache
    def layered(column: Column) -> tuple[Floats, Any]:
        variable = variables[column.name]
        try:
            if variable.size <= MAX_VALUES:
                return series(variable, along, {})
        except InputError:
            pass
        raise refusal(
            f"{column.label} has several values at each time, for stations, points or sensors. Extract the "
            "series of one gauge from the file.",
            "several_series",
        )

    def numbers(column: Column) -> Floats:
        try:
            return layered(column)[0]
        except InputError:
            return np.zeros(times.size)  # it is refused if it is chosen

    found = find_level_columns(beside, numbers, lambda: times, producer, choices)
    level, (values, layers) = found.level, layered(found.level)

    def labels(column: Column, _owner: Column) -> Labels:
        return LabelReader().add(series(variables[column.name], along, {}, layers)[0]).labels()

    fitting = [c for c in beside if variables[c.name].size <= variables[level.name].size]
    known = find_flag_columns(fitting, level, producer)
    flags = [
        LevelFlags(flag.column, cells, known.get(flag.column) or flag.scale)
        for flag, cells in find_flags(variables, fitting, level, {}, None, labels, Choices()).items()
    ]
    head = [*notes_of(variables[level.name]), *notes_of(dataset)]
    # Only the variable's own attribute gives its unit.
    head = [line for line in head if not re.match(r"(?i)units?:", line)]
    stated = read_stated(producer, head, "", level, [])
    north = coordinate(variables, "latitude", ())
    latitude = float(read(north, {}).ravel()[0]) if north is not None else np.nan
    site = attribute(dataset, "platform_name").strip() or attribute(dataset, "site_code").strip()
    return LevelRows(
        name=name,
        producer=producer,
        stated=replace(
            stated,
            zone=UTC,  # as the CF conventions have it, unless the origin of the times gives an offset
            site=stated.site or printable(site) or None,
            latitude=latitude if abs(latitude) <= 90 else stated.latitude,
            is_predicted=is_prediction(level),
            is_processed=is_processed(level),
        ),
        level_column=level.label,
        lines=np.arange(1, times.size + 1),
        times=times,
        levels=as_column(values),
        tide_column=found.tide.label if found.tide else None,
        tide=as_column(layered(found.tide)[0]) if found.tide else None,
        tide_units=sole_unit(found.tide.units) if found.tide else None,
        is_residual=found.is_residual,
        flags=flags,
        may_be_predicted=found.may_be_predicted,
        warnings=found.warnings + warnings,
    )
