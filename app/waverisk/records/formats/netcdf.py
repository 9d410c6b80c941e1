"""NetCDF by the CF conventions: one point of a grid, a station of several, or a buoy."""

import mmap
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, month_starts
from waverisk.records import column_names as names
from waverisk.records.column_names import Column
from waverisk.records.formats.isolated import no_other_files
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.limits import MAX_ROWS
from waverisk.records.quality.units_and_missing_codes import (
    BAD_FLAGS,
    height_units,
)
from waverisk.records.quantities import find_sources
from waverisk.records.reader_interface import (
    NO_TIME,
    PERIOD_KINDS,
    Choices,
    Fate,
    RecordTable,
    Rows,
    first_period,
)
from waverisk.records.time.columns import MAX_YEAR, SECONDS

EARTH_RADIUS_KM = 6371.0
NEAR_KM = 10.0
FAR_KM = 200.0
SEA_TEST_TIMES = 12
MODEL_YEAR_DAYS = {"noleap": 365, "365_day": 365, "360_day": 360, "all_leap": 366, "366_day": 366}
_BAD_MEANING = re.compile(r"bad|fail|suspect|questionable|missing|invalid|erroneous")


@dataclass(frozen=True)
class Point:
    index: dict[str, int]
    """By dimension."""
    latitude: float | None = None
    longitude: float | None = None
    warnings: tuple[Caution, ...] = ()


def read_netcdf(path: Path, name: str, choices: Choices) -> Rows:
    import netCDF4

    with path.open("rb") as stream:
        content: Any = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    netCDF4.Dataset("warm-up", "w", memory=1).close()  # the library opens its own settings on first use
    with no_other_files(), netCDF4.Dataset("upload", memory=content) as dataset:
        return _read(dataset.variables, name, choices)


def _attribute(variable: Any, name: str) -> str:
    return str(variable.getncattr(name)) if name in variable.ncattrs() else ""


def _read(variables: dict[str, Any], name: str, choices: Choices) -> Rows:
    columns = [
        Column(
            n, key, _attribute(v, "units"), f"{_attribute(v, 'standard_name')} {_attribute(v, 'long_name')}"
        )
        for n, (key, v) in enumerate(variables.items())
    ]
    height = names.height_column(columns, [], choices.column)
    heights = variables[height.name]
    time = _time_variable(variables, columns, heights, choices.time_columns)
    along = time.dimensions[0]
    if not 0 < time.size <= MAX_ROWS:
        code = "record_too_large" if time.size else "empty_record"
        raise refusal(f"There are {time.size:,} times. A record has from 1 to {MAX_ROWS:,} rows.", code)
    point = _point(variables, heights, along, choices)
    beside = [c for c in columns if c != height and variables[c.name].dimensions == heights.dimensions]

    def numbers(column: Column) -> Floats:
        return _series(variables[column.name], along, point)[0]

    sources = find_sources(beside, numbers, choices)
    period = first_period(sources)
    flag = None if choices.keep_flagged else _flag_variable(variables, heights)

    values, layers = _series(heights, along, point)
    units, warnings = height_units(height, [], choices)
    times, calendar_warnings = _times(time)
    table = RecordTable(
        name=name,
        format="NetCDF",
        rows=values.size,
        height_column=height.label,
        units=units,
        time_columns=[printable(time.name)],
        period_column=sources[period].column.label if period else None,
        period_kind=PERIOD_KINDS[period] if period else None,
        direction_column=sources["direction"].column.label if "direction" in sources else None,
        flag_column=printable(flag.name) if flag is not None else None,
        latitude=point.latitude,
        longitude=point.longitude,
    )
    lines = np.arange(1, values.size + 1, dtype=np.int32)
    rows = Rows(table, lines, np.zeros(values.size, np.uint8), values, times)
    rows.warnings = [*warnings, *calendar_warnings, *point.warnings]
    rows.others = {quantity: source.read(numbers, choices) for quantity, source in sources.items()}
    if flag is not None:
        rows.drop(
            np.isin(_series(flag, along, point, layers)[0], _bad_flags(flag)) & (values >= 0),
            Fate.QUALITY_FLAG,
        )
    return rows


def _numbers(values: Any) -> Floats:
    """With NaN for fill values. A single-precision 2.7 becomes 2.7, which is not above a threshold of 2.7."""
    numbers: Floats = np.ma.filled(np.ma.asarray(values).astype(np.float64), np.nan)
    numbers[~(np.abs(numbers) < 1e30)] = np.nan
    if values.dtype != np.float32:
        return numbers
    short = np.round(numbers, 4)
    return np.where(np.abs(short - numbers) <= 2e-7 * np.abs(numbers), short, numbers)


def _series(
    variable: Any, along: str, point: Point, layers: Integers | None = None
) -> tuple[Floats, Integers]:
    """The values at the point. Of several depths or experiment versions, only one may be filled at a time."""
    free = [dimension for dimension in variable.dimensions if dimension not in point.index]
    values = _numbers(
        variable[tuple(point.index.get(dimension, slice(None)) for dimension in variable.dimensions)]
    )
    values = np.moveaxis(values, free.index(along), 0).reshape(values.shape[free.index(along)], -1)
    if layers is None:
        if (np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).any():
            others = printable(", ".join(dimension for dimension in free if dimension != along))
            raise refusal(
                f"{printable(variable.name)} has several values at each time, along {others}. "
                "Extract one series from the file.",
                "several_series",
            )
        layers = np.argmax(~np.isnan(values), axis=1)
    return values[np.arange(len(values)), np.minimum(layers, values.shape[1] - 1)], layers


def _time_variable(variables: dict[str, Any], columns: list[Column], heights: Any, wanted: str | None) -> Any:
    found = [
        variable
        for column in ([names.named(columns, wanted, "time_columns")] if wanted else columns)
        if (variable := variables[column.name]).ndim == 1
        and variable.dimensions[0] in heights.dimensions
        and " since " in column.unit.lower()
    ]
    if not found:
        raise refusal(
            f"{printable(heights.name)} has no time coordinate with units such as 'hours since 1900-01-01'.",
            "unreadable_times",
            "time_columns",
        )
    return max(
        found, key=lambda v: (v.size, _attribute(v, "standard_name") == "time", v.name in v.dimensions)
    )


def _times(variable: Any) -> tuple[Integers, list[Caution]]:
    import netCDF4

    unit, _, since = _attribute(variable, "units").lower().partition(" since ")
    calendar = _attribute(variable, "calendar").lower() or "standard"
    year_days = MODEL_YEAR_DAYS.get(calendar)
    try:
        start = netCDF4.num2date([0], f"days since {since.upper()}", calendar)
        origin = np.asarray(netCDF4.date2num(start, "seconds since 1970-01-01", calendar)).item()
        seconds = origin + SECONDS[unit.strip()[:3]] * _numbers(variable[:])
    except (ValueError, KeyError):
        detail = (
            f"Times in {printable(f'{unit} since {since}')!r}, {printable(calendar)} calendar, cannot be "
            "read."
        )
        raise refusal(f"{detail} Use days, hours or seconds since a date.", "unreadable_times") from None
    known = np.abs(seconds) < MAX_YEAR * 360 * DAY
    times = np.rint(np.where(known, seconds, 0)).astype(np.int64)
    off = (times + 30) % 60 - 30
    times -= off * (np.abs(off) <= 1)
    warnings = []
    if year_days:
        # Each model year keeps its number and its steps, and takes its place in the real year.
        years, into = np.divmod(times, year_days * DAY)
        starts, ends = month_starts(12 * years), month_starts(12 * years + 12)
        times = starts + (into if year_days < 366 else into * (ends - starts) // (year_days * DAY))
        times += DAY * np.minimum(into // (61 * DAY), (ends - starts) // DAY - year_days) * (year_days < 366)
        message = (
            f"The model's years have {year_days} days. Dates may be a day or two from those in the file."
        )
        warnings.append(Caution("model_calendar", message))
    return np.where(known, times, NO_TIME), warnings


def _coordinate(variables: dict[str, Any], name: str, dimensions: list[str]) -> Any:
    spellings = (name, name[:3], f"nav_{name[:3]}", f"metadeploy{name}")
    for key, variable in variables.items():
        is_named = key.lower() in spellings or _attribute(variable, "standard_name") == name
        if is_named and (set(variable.dimensions) <= set(dimensions) or variable.size == 1):
            return variable
    return None


def _spread(variable: Any, dimensions: list[str]) -> Floats:
    """A coordinate with an axis for each of the dimensions."""
    own = [dimension for dimension in variable.dimensions if dimension in dimensions]
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    values = _numbers(np.ma.atleast_1d(variable[...])).reshape([sizes[dimension] for dimension in own])
    values = values.transpose([own.index(dimension) for dimension in dimensions if dimension in own])
    return values.reshape([sizes[dimension] if dimension in own else 1 for dimension in dimensions])


def _point(variables: dict[str, Any], heights: Any, along: str, choices: Choices) -> Point:
    others = [dimension for dimension in heights.dimensions if dimension != along]
    north, east = _coordinate(variables, "latitude", others), _coordinate(variables, "longitude", others)
    if north is None or east is None:
        return Point({})
    dimensions = [dimension for dimension in others if dimension in (*north.dimensions, *east.dimensions)]
    latitudes, longitudes = np.broadcast_arrays(_spread(north, dimensions), _spread(east, dimensions))
    placed = (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 360)
    if not placed.any():
        return Point({})
    sea = placed if placed.size == 1 else placed & _sea(heights, along, dimensions)
    if not sea.any():
        raise refusal("No point of the grid has wave heights: it is all land or ice.", "empty_record")
    extent = (
        f"latitudes {latitudes[placed].min():g} to {latitudes[placed].max():g} "
        f"and longitudes {longitudes[placed].min():g} to {longitudes[placed].max():g}"
    )
    warnings = []
    if choices.latitude is None or choices.longitude is None:
        if sea.sum() > 1:
            detail = f"There are {sea.sum():,} sea points, at {extent}. Set latitude and longitude."
            raise refusal(detail, "position_needed", "latitude")
        best = int(np.argmax(sea))
    else:
        away = np.where(
            placed, _kilometres(latitudes, longitudes, choices.latitude, choices.longitude), np.inf
        )
        best = int(np.argmin(np.where(sea, away, np.inf)))
        distance = float(away.flat[best])
        spacings = _kilometres(latitudes, longitudes, latitudes.flat[best], longitudes.flat[best])
        spacing = float(np.sort(spacings[placed])[: 5 if len(dimensions) > 1 else 1].max())
        where = f"The nearest sea point is {distance:,.0f} km from the position given"
        if distance > max(FAR_KM, 2 * spacing):
            detail = (
                f"{where}. The file covers {extent}; check latitude and longitude, which is negative west."
            )
            raise refusal(detail, "position_outside_grid", "latitude")
        if distance > max(NEAR_KM, 0.75 * spacing) or distance > away.min() + 1e-6:
            warnings.append(Caution("distant_point", f"{where}, which is on land or off the grid."))
    index = dict(zip(dimensions, map(int, np.unravel_index(best, sea.shape)), strict=True))
    return Point(index, float(latitudes.flat[best]), float(longitudes.flat[best]), tuple(warnings))


def _sea(heights: Any, along: str, dimensions: list[str]) -> Flags:
    """The points that have waves at any of a dozen times. Some models write zeros over land."""
    count = heights.shape[heights.dimensions.index(along)]
    rest = [dimension for dimension in heights.dimensions if dimension != along]
    layers = tuple(axis for axis, dimension in enumerate(rest) if dimension not in dimensions)
    whole = heights.size <= 2_000_000
    sea = np.zeros((), bool)
    for time in [slice(None)] if whole else np.unique(np.linspace(0, count - 1, SEA_TEST_TIMES).astype(int)):
        at = time if isinstance(time, slice) else slice(time, time + 1)
        values = _numbers(heights[tuple(at if d == along else slice(None) for d in heights.dimensions)])
        sea = sea | (values > 0).any(axis=heights.dimensions.index(along)).any(axis=layers)
    return sea


def _kilometres(latitudes: Floats, longitudes: Floats, latitude: float, longitude: float) -> Floats:
    north, east = np.radians(latitudes - latitude), np.radians(longitudes - longitude)
    across = np.cos(np.radians(latitudes)) * np.cos(np.radians(latitude))
    haversine = np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def _flag_variable(variables: dict[str, Any], heights: Any) -> Any:
    suffixed = [heights.name + suffix for suffix in ("_QC", "_qc", "_quality_control", "_flag")]
    for name in (
        *suffixed,
        *_attribute(heights, "ancillary_variables").replace(",", " ").split(),
        "waveFlagPrimary",
    ):
        flag = variables.get(name)
        fits = flag is not None and flag.ndim and flag.dimensions == heights.dimensions[: flag.ndim]
        if fits and (name in suffixed or _BAD_MEANING.search(_attribute(flag, "flag_meanings").lower())):
            return flag
    return None


def _bad_flags(flag: Any) -> list[int]:
    meanings = _attribute(flag, "flag_meanings").lower().split()
    values = flag.getncattr("flag_values") if "flag_values" in flag.ncattrs() else []
    codes = re.findall(r"-?\d+", values) if isinstance(values, str) else np.atleast_1d(values).tolist()
    if not meanings or len(codes) != len(meanings):
        return list(BAD_FLAGS)
    return [int(code) for code, meaning in zip(codes, meanings, strict=True) if _BAD_MEANING.search(meaning)]
