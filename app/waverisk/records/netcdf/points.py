"""Where the values are from: a point of a grid, one of several stations, or a place for each row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.labels import Labels
from waverisk.records.netcdf.variables import Variables, attribute, is_numeric, labels_of, read
from waverisk.records.quality.places import FAR_KM, NEAR_KM, kilometres, row_positions
from waverisk.records.reader_interface import Choices, Singles

SEA_TEST_TIMES = 12
MAX_STATIONS = 1_000_000


@dataclass(frozen=True)
class Point:
    index: dict[str, int]
    """By dimension."""
    latitude: float | None = None
    longitude: float | None = None
    warnings: tuple[Caution, ...] = ()
    station: str | None = None
    """The name that it was chosen by."""


def coordinate(variables: Variables, name: str, dimensions: Sequence[str]) -> Any:
    """`name` is latitude or longitude."""
    spellings = (name, name[:3], f"nav_{name[:3]}", f"metadeploy{name}")
    for key, variable in variables.items():
        is_named = key.lower() in spellings or attribute(variable, "standard_name") == name
        fits = set(variable.dimensions) <= set(dimensions) or variable.size == 1
        if is_named and fits and is_numeric(variable):
            return variable
    return None


def _station_names(variables: Variables, dimension: str) -> Labels | None:
    found = [
        variable
        for key, variable in variables.items()
        if variable.dimensions[:1] == (dimension,)
        and variable.ndim <= 1 + (not is_numeric(variable))
        and (attribute(variable, "cf_role").endswith("_id") or Column(0, key).is_a("station"))
    ]
    return labels_of(min(found, key=is_numeric)) if found else None


def find_point(
    variables: Variables, heights: Any, along: str, others: Sequence[str], choices: Choices
) -> Point:
    """`others` are the dimensions of the heights that may stand for places."""
    sizes = dict(zip(heights.dimensions, heights.shape, strict=True))
    north, east = (
        # WAVEWATCH III repeats the positions of its stations at every time.
        coordinate(variables, name, [*others, along])
        for name in ("latitude", "longitude")
    )
    has_place = north is not None and east is not None
    spatial = (*north.dimensions, *east.dimensions) if has_place else ()
    dimensions = [dimension for dimension in others if dimension in spatial]
    point = Point({})
    several = [dimension for dimension in dimensions or others if sizes[dimension] > 1] or list(others[:1])
    if choices.station and len(several) == 1:
        at = _station_number(variables, several[0], sizes[several[0]], choices.station)
        point = Point({several[0]: at}, station=choices.station)
    if not has_place or (not dimensions and north.size > 1):
        return point
    latitudes, longitudes = np.broadcast_arrays(*(_spread(v, dimensions, along) for v in (north, east)))
    placed = (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 360)
    if not placed.any():
        return point
    warnings: list[Caution] = []
    if point.index and set(point.index) <= set(dimensions):
        best = next(iter(point.index.values()))
    else:
        sea = placed if placed.size == 1 else placed & _sea(heights, along, dimensions)
        best = nearest_sea_point(latitudes, longitudes, placed, sea, choices, warnings)
    index = dict(zip(dimensions, map(int, np.unravel_index(best, placed.shape)), strict=True))
    point = replace(point, index=index | point.index, warnings=tuple(warnings))
    if not placed.flat[best]:
        return point
    return replace(point, latitude=float(latitudes.flat[best]), longitude=float(longitudes.flat[best]))


def _station_number(variables: Variables, dimension: str, size: int, wanted: str) -> int:
    labels = _station_names(variables, dimension) if size <= MAX_STATIONS else None
    names = [labels.names[code] for code in labels.codes] if labels else []
    folded, wanted = [name.casefold() for name in names], wanted.strip()
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    if wanted.isdecimal() and 1 <= int(wanted) <= size:
        return int(wanted) - 1
    by_name = f", or to one of: {', '.join(map(printable, names[:20]))}" if names else ""
    raise refusal(
        f"There is no station called {printable(wanted)!r}. Set station to a number from 1 to {size}"
        f"{by_name}.",
        "station_not_found",
        "station",
    )


def nearest_sea_point(
    latitudes: Floats,
    longitudes: Floats,
    placed: Flags,
    sea: Flags,
    choices: Choices,
    warnings: list[Caution],
) -> int:
    if not sea.any():
        raise refusal(
            "No point of the grid has wave heights: it is all land or ice. Upload another area.",
            "empty_record",
        )
    extent = (
        f"latitudes {latitudes[placed].min():g} to {latitudes[placed].max():g} "
        f"and longitudes {longitudes[placed].min():g} to {longitudes[placed].max():g}"
    )
    if choices.latitude is None or choices.longitude is None:
        if sea.sum() > 1:
            detail = f"There are {sea.sum():,} sea points, at {extent}. Set latitude and longitude."
            raise refusal(detail, "position_needed", "latitude")
        return int(np.argmax(sea))
    away = np.where(placed, kilometres(latitudes, longitudes, choices.latitude, choices.longitude), np.inf)
    best = int(np.argmin(np.where(sea, away, np.inf)))
    distance = float(away.flat[best])
    spacings = kilometres(latitudes, longitudes, latitudes.flat[best], longitudes.flat[best])
    spacing = float(np.sort(spacings[placed])[: 5 if placed.ndim > 1 else 1].max())
    where = f"The nearest sea point is {distance:,.0f} km from the position given"
    if distance > max(FAR_KM, 2 * spacing):
        detail = f"{where}. The file covers {extent}; check latitude and longitude, which is negative west."
        raise refusal(detail, "position_outside_grid", "latitude")
    if distance > max(NEAR_KM, 0.75 * spacing) or distance > away.min() + 1e-6:
        warnings.append(Caution("distant_point", f"{where}, which is on land or off the grid."))
    return best


def _spread(variable: Any, dimensions: Sequence[str], along: str) -> Floats:
    """A coordinate at the first time, with an axis for each of the dimensions."""
    own = [dimension for dimension in variable.dimensions if dimension in dimensions]
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    values = read(variable, {along: 0}).reshape([sizes[dimension] for dimension in own])
    values = values.transpose([own.index(dimension) for dimension in dimensions if dimension in own])
    return values.reshape([sizes[dimension] if dimension in own else 1 for dimension in dimensions])


def _sea(heights: Any, along: str, dimensions: Sequence[str]) -> Flags:
    """The points that have waves at any of a dozen times. Some models write zeros over land."""
    count = heights.shape[heights.dimensions.index(along)]
    axes = tuple(axis for axis, dimension in enumerate(heights.dimensions) if dimension not in dimensions)
    some = np.unique(np.linspace(0, count - 1, SEA_TEST_TIMES).astype(int))
    sea = np.zeros((), bool)
    for at in [slice(None)] if heights.size <= 2_000_000 else [slice(time, time + 1) for time in some]:
        sea = sea | (read(heights, {along: at}) > 0).any(axis=axes)
    return sea


def places_of_rows(variables: Variables, along: str, size: int) -> tuple[Labels | None, Singles | None]:
    """The station and the position of each row: in a ragged array, a flat table, or of a drifting buoy."""
    dimension, instances = _ragged(variables, along, size)
    stations = _station_names(variables, dimension)
    if stations:
        stations = Labels(stations.names, stations.codes[instances])
    elif dimension != along:
        numbers = np.minimum(instances, 9999)
        stations = Labels([str(n + 1) for n in range(numbers.max() + 1)], numbers.astype(np.uint16))
    # Older Copernicus files give LATITUDE a dimension of its own, as long as that of time.
    own = [key for key in ("LATITUDE", "LONGITUDE") if key in variables and variables[key].shape == (size,)]
    north, east = (coordinate(variables, name, [dimension, *own]) for name in ("latitude", "longitude"))
    if north is None or east is None or north.ndim != 1 or east.shape != north.shape:
        return stations, None
    if north.size <= instances.max():
        return stations, None
    return stations, row_positions(read(north, {})[instances], read(east, {})[instances])


def _ragged(variables: Variables, along: str, size: int) -> tuple[str, Integers]:
    """The dimension of the stations, and each row's place on it (CF 1.11, sections 9.3.3 and 9.3.4)."""
    for variable in variables.values():
        if variable.ndim == 1 and attribute(variable, "sample_dimension") == along:
            counts = np.nan_to_num(read(variable, {}))
            if (counts < 0).any() or not 0 < counts.sum() <= size:
                detail = f"The counts in {printable(variable.name)} do not fit the {size:,} rows."
                raise refusal(f"{detail} Download the file again.", "damaged_file")
            places = np.searchsorted(np.cumsum(counts), np.arange(size), side="right")
            return variable.dimensions[0], np.minimum(places, counts.size - 1)
        if variable.dimensions == (along,) and (dimension := attribute(variable, "instance_dimension")):
            return dimension, np.clip(np.nan_to_num(read(variable, {})), 0, MAX_STATIONS).astype(np.int64)
    return along, np.arange(size)
