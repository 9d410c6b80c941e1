"""A NetCDF file to rows. It runs in a process of its own."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import InputError
from waverisk.records.column_names import Column, matching
from waverisk.records.column_readings import (
    SPECTRUM_NOTE,
    describe_columns,
    reading,
    seeing,
    warn_of_other_height,
)
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.height_column import Height, find_height, height_candidates
from waverisk.records.labels import LabelReader, Labels
from waverisk.records.limits import MAX_ROWS
from waverisk.records.netcdf.flags import find_flags
from waverisk.records.netcdf.opening import column_of, notes_of, opened
from waverisk.records.netcdf.points import coordinate, find_point, places_of_rows
from waverisk.records.netcdf.spectra import Spectrum, find_spectrum, integrate
from waverisk.records.netcdf.times import find_time, read_times, zone_of
from waverisk.records.netcdf.variables import Variables, attribute, is_numeric, read, series
from waverisk.records.producers import recognise
from waverisk.records.quality.flags import apply_flags
from waverisk.records.quality.units_and_missing_codes import height_units
from waverisk.records.quantities import find_sources
from waverisk.records.reader_interface import NO_TIME, Choices, Fate, RecordTable, Rows
from waverisk.records.time.table_zones import apply_zone
from waverisk.records.time.zones import Zone

SAMPLE_VALUES = 2_000_000


def read_netcdf(path: Path, name: str, choices: Choices) -> Rows:
    with opened(path) as (dataset, variables):
        if not variables:
            detail = "The file has no variables outside its groups. Save the group with the waves on its own."
            raise refusal(detail, "no_height_column")
        columns = [column_of(n, *named) for n, named in enumerate(variables.items())]
        with seeing(columns):
            return _read(dataset, variables, columns, name, choices)


def _read(dataset: Any, variables: Variables, columns: list[Column], name: str, choices: Choices) -> Rows:
    producer, columns = recognise(columns)
    height, spectrum = _find_height(variables, columns, choices)
    heights = variables[height.column.name]
    time = find_time(variables, columns, heights, choices.time_columns)
    along = _along(variables, time)
    size = time.shape[time.dimensions.index(along)]
    if not 0 < size <= MAX_ROWS:
        code = "record_too_large" if size else "empty_record"
        raise refusal(f"There are {size:,} times. A record has from 1 to {MAX_ROWS:,} rows.", code)
    spectral = spectrum.dimensions if spectrum else []
    dimensions = tuple(dimension for dimension in heights.dimensions if dimension not in spectral)
    point = find_point(variables, heights, along, [d for d in dimensions if d != along], choices)
    beside = [
        c for c in columns if variables[c.name].dimensions == dimensions and is_numeric(variables[c.name])
    ]

    @cache
    def numbers(column: Column) -> Floats:
        # Two anemometers, say, must not cost the heights.
        with suppress(InputError):
            return series(variables[column.name], along, point.index)[0]
        return np.full(size, np.nan)

    if spectrum:
        (values, others), layers = integrate(variables, spectrum, along, point.index), np.zeros(size, int)
        units, warnings = height_units(Column(0, height.column.name, "m"), [], choices)
        warnings += spectrum.warnings
    else:
        (values, layers), others = series(heights, along, point.index), {}
        units, warnings = height_units(height.column, [height.column.comment], choices)
    times, calendar_warnings = read_times(time, series(time, along, point.index)[0])
    table = RecordTable(
        name=name,
        format="NetCDF",
        rows=size,
        height_column=height.column.label,
        units=units,
        time_columns=[printable(time.name)],
        latitude=point.latitude,
        longitude=point.longitude,
        producer=producer.name if producer else None,
    )
    rows = Rows(table, np.arange(1, size + 1, dtype=np.int32), np.zeros(size, np.uint8), values, times)
    rows.drop((times == NO_TIME) & np.isnan(values), Fate.NOT_DATA)  # padding
    by_convention = (
        Zone("the CF conventions", 0) if "CF" in attribute(dataset, "Conventions").upper() else None
    )
    apply_zone(rows, zone_of(time, dataset), by_convention or (producer.zone if producer else None))
    rows.warnings = [*warnings, *calendar_warnings, *point.warnings]
    if height.others and height.others[0] in beside:
        elsewhere = int((np.isnan(values) & (numbers(height.others[0]) > 0)).sum())
        rows.warnings += warn_of_other_height(height, elsewhere, size)
    if point.station:
        rows.stations = Labels([point.station.strip()], np.zeros(size, np.uint16))
    elif point.latitude is None or not point.index:
        rows.stations, positions = places_of_rows(variables, along, size)
        rows.positions = positions if point.latitude is None else None
    sources = find_sources(beside, height.column, numbers, choices)
    stated = {quantity: source.read(numbers, choices) for quantity, source in sources.items()}
    rows.others = (stated if choices.period_column else {}) | others | stated

    def flags_in(column: Column, owner: Column) -> Labels:
        # The flags of a quantity lie at the same depth as its values.
        at = layers if owner == height.column else np.zeros(size, np.int64)
        if owner != height.column and variables[owner.name].ndim > 1 + len(point.index):
            with suppress(InputError):
                at = series(variables[owner.name], along, point.index)[1]
        return LabelReader().add(series(variables[column.name], along, point.index, at)[0]).labels()

    # A flag may lack the last dimensions of its values, but not time.
    shapes = [dimensions[:n] for n in range(dimensions.index(along) + 1, len(dimensions) + 1)]
    fitting = [c for c in columns if variables[c.name].dimensions in shapes and is_numeric(variables[c.name])]
    scale = producer.flags if producer else None
    flags = find_flags(variables, fitting, height.column, sources, scale, flags_in, choices)
    further = [reading(c, "time") for c in columns if c.name == time.name]
    further += apply_flags(rows, flags, choices)
    if spectrum:
        further.append(reading(spectrum.column, "spectrum", printable(spectrum.column.unit), SPECTRUM_NOTE))
    describe_columns(rows, columns, height, sources, further, notes_of(dataset))
    return rows


def _find_height(
    variables: Variables, columns: Sequence[Column], choices: Choices
) -> tuple[Height, Spectrum | None]:
    """Spectra are integrated if the file has no heights, or if `column` names them."""
    asked = matching(columns, choices.column) if choices.column else None
    may_integrate = asked or not (choices.column or height_candidates(columns))
    if may_integrate and (spectrum := find_spectrum(variables, [asked] if asked else columns)):
        return Height(spectrum.column), spectrum

    def sample(column: Column) -> Floats:
        variable = variables[column.name]
        if not is_numeric(variable) or not variable.size:
            return np.full(1, np.nan)
        first = {name: slice(1) for name in variable.dimensions[:1] if variable.size > SAMPLE_VALUES}
        return read(variable, first).ravel()

    return find_height(columns, [], choices.column, sample), None


def _along(variables: Variables, time: Any) -> str:
    """The dimension along which time runs."""
    north = coordinate(variables, "latitude", time.dimensions)
    of_stations = north.dimensions if north is not None and north.ndim == 1 else ()
    return str(next((d for d in time.dimensions[::-1] if d not in of_stations), time.dimensions[0]))
