"""The series at one sea point of a GRIB file, to text. It runs in a process of its own."""

import mmap
from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import HOUR
from waverisk.records.column_names import Column
from waverisk.records.formats.extras import library
from waverisk.records.formats.fields import Field, Wanted, check_size, choose_series, write_fields
from waverisk.records.formats.grib_messages import Decoder, Parameter, messages
from waverisk.records.formats.uploads import refusal
from waverisk.records.height_column import find_height
from waverisk.records.netcdf.other_files import no_other_files
from waverisk.records.netcdf.points import SEA_TEST_TIMES, nearest_sea_point
from waverisk.records.producers import recognise
from waverisk.records.quality.places import FAR_KM, kilometres
from waverisk.records.reader_interface import Choices

FINAL, PRELIMINARY = "0001", "0005"
"""ERA5's experiment versions. The latest months are ERA5T, which may still be corrected."""
LONG_FORECAST_HOURS = 24

_Series = dict[Parameter, Integers]
"""Of each parameter, a row for each field: its number in the file, time, lead, and 1 if it is preliminary."""


@dataclass(frozen=True)
class GribPoint:
    path: Path
    position: tuple[float, float]
    warnings: list[Caution]


def grib_as_text(path: Path, choices: Choices) -> GribPoint:
    eccodes = library("eccodes", "grib", "a GRIB file")
    # The library's wheels hold its tables in memory. Other builds must open theirs.
    barrier = no_other_files if eccodes.codes_definition_path().startswith("/MEMFS") else nullcontext
    with (
        path.open("rb") as stream,
        mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content,
        barrier(),
    ):
        decoder = Decoder(eccodes)
        series = _index(content, decoder)
        fields, height = _choose(series, choices.column)
        rows = {parameter: _best_fields(series[parameter]) for parameter in fields}
        warnings = _warn_of_sources(rows[height])
        points, position = _points(content, decoder, rows, height, choices, warnings)
        times = rows[height][:, 1]
        values = _values(content, decoder, rows, points, times)
    if np.unique(times).size < times.size:
        first = np.datetime64(int(times[np.argmin(np.diff(times))]), "s")
        message = f"{height.name} has several fields for {first}Z, and nothing tells them apart."
        if not _agree(times, values[height]):
            raise refusal(f"{message} Upload one run of one model.", "several_series")
    time = Field("time", times.astype("datetime64[s]"), in_utc=True)
    columns = [replace(field, values=values[parameter]) for parameter, field in fields.items()]
    return GribPoint(write_fields(path, [time, *columns]), position, warnings)


def _agree(times: Integers, values: Floats) -> bool:
    return not (np.abs(np.diff(values))[np.diff(times) == 0] > 0.01).any()


def _index(content: Any, decoder: Decoder) -> _Series:
    found: dict[Parameter, array[int]] = defaultdict(lambda: array("q"))
    for number, message in enumerate(messages(content)):
        parameter, time, lead = decoder.describe(message)
        found[parameter].extend((number, time, lead, parameter.experiment == PRELIMINARY))
    joined: dict[Parameter, array[int]] = defaultdict(lambda: array("q"))
    for parameter, rows in found.items():
        is_era5 = parameter.experiment in (FINAL, PRELIMINARY)
        joined[replace(parameter, experiment="") if is_era5 else parameter] += rows
    return {parameter: np.array(rows).reshape(-1, 4) for parameter, rows in joined.items()}


def _choose(series: _Series, column: str | None) -> tuple[dict[Parameter, Field], Parameter]:
    """The columns of one member of one experiment, as yet without values, and which is the height."""
    check_size(0, len(series))
    runs: dict[tuple[str, str], list[Parameter]] = defaultdict(list)
    for parameter in series:
        runs[parameter.member, parameter.experiment].append(parameter)
    tables = []
    for (member, experiment), parameters in runs.items():
        run = f"member {member}" + f" of experiment {experiment}" * bool(experiment)
        levels = Counter(name for name, _ in {(p.name, p.level) for p in parameters})
        names = [p.name + f" {p.level.rpartition(' ')[2]}" * (levels[p.name] > 1) for p in parameters]
        tables.append(
            [
                Field(name, np.array([number]), p.unit, p.meaning, f"{name} {run}")
                for name, p in zip(names, parameters, strict=True)
                for number in [list(series).index(p)]
            ]
        )
    chosen = choose_series(tables, Wanted(column, is_waves=True))
    fields = {list(series)[field.values[0]]: field for field in chosen}
    # The numbers that an option may give count the time as the first column.
    columns = recognise([Column(n, field.header) for n, field in enumerate(chosen, 1)])[1]
    heights = [parameter for parameter, c in zip(fields, columns, strict=True) if c.is_significant_height]
    if len({p.grid for p in heights}) > len({replace(p, grid="") for p in heights}):
        raise refusal(
            "The wave heights are on several grids. Upload each grid as its own file.", "several_series"
        )
    height = find_height(columns, [], column, lambda _: np.ones(1)).column
    return fields, list(fields)[height.number - 1]


def _best_fields(rows: Integers) -> Integers:
    """By time. Of several for one time: final values before preliminary, then the latest forecast."""
    rows = rows[np.lexsort((rows[:, 2], rows[:, 3], rows[:, 1]))]
    first = rows[np.searchsorted(rows[:, 1], rows[:, 1])]
    return np.compress((rows[:, 2:] == first[:, 2:]).all(axis=1), rows, axis=0)


def _warn_of_sources(rows: Integers) -> list[Caution]:
    warnings = []
    if (preliminary := rows[rows[:, 3] == 1, 1]).size:
        message = (
            f"{preliminary.size:,} of {len(rows):,} values, from {np.datetime64(int(preliminary[0]), 's')}Z, "
            "are of the preliminary ERA5T (expver 5), which may still be corrected. Where the file has both, "
            "the final value was taken."
        )
        warnings.append(Caution("preliminary_data", message))
    if (lead := rows[:, 2].max() / HOUR) > LONG_FORECAST_HOURS:
        message = (
            f"The values are forecasts, up to {lead:g} hours ahead; of several for one time, the latest was "
            "taken. Forecasts miss the peaks of storms by more than a hindcast does."
        )
        warnings.append(Caution("forecast_data", message))
    return warnings


def _points(
    content: Any,
    decoder: Decoder,
    rows: _Series,
    height: Parameter,
    choices: Choices,
    warnings: list[Caution],
) -> tuple[dict[str, int], tuple[float, float]]:
    """The nearest sea point of the heights, and on each grid the point that is nearest to it."""
    some = rows[height][np.linspace(0, len(rows[height]) - 1, SEA_TEST_TIMES).astype(int), 0]
    firsts = {parameter.grid: int(own[0, 0]) for parameter, own in rows.items()}
    needed = {*some.tolist(), *firsts.values()}
    kept = {number: message for number, message in enumerate(messages(content)) if number in needed}
    if (grid := decoder.positions(kept[firsts[height.grid]])) is None:
        detail = (
            "The positions of this kind of grid cannot be read. Convert the file to NetCDF on a regular grid."
        )
        raise refusal(detail, "unknown_format")
    sea = np.any([decoder.values(kept[number]) > 0 for number in np.unique(some)], axis=0)
    north, east = grid[0][None], grid[1][None]
    best = nearest_sea_point(north, east, np.abs(north) <= 90, sea[None], choices, warnings)
    position = round(float(north.flat[best]), 4), round(float(east.flat[best]), 4)
    points = {height.grid: best}
    for name, number in firsts.items():
        if name not in points and (grid := decoder.positions(kept[number])):
            away = kilometres(*grid, *position)
            if away.min() < FAR_KM:
                points[name] = int(away.argmin())
    return points, position


def _values(
    content: Any, decoder: Decoder, rows: _Series, points: dict[str, int], times: Sequence[int] | Integers
) -> dict[Parameter, Any]:
    """At the times of the heights. A quantity that has several fields for a time, as spectra do, has none."""
    count = 1 + max(int(own[:, 0].max()) for own in rows.values())
    wanted, found = np.full(count, -1), np.full(count, np.nan)
    places = {}
    for parameter, own in rows.items():
        if np.array_equal(own[:, 1], times):
            places[parameter] = own[:, 0], np.ones(len(own), bool)
        else:
            left, right = (np.searchsorted(own[:, 1], times, side) for side in ("left", "right"))
            places[parameter] = own[np.minimum(left, len(own) - 1), 0], right - left == 1
        numbers, known = places[parameter]
        wanted[numbers[known]] = points.get(parameter.grid, -1)
    for number, (point, message) in enumerate(zip(wanted.tolist(), messages(content), strict=False)):
        if point >= 0:
            found[number] = decoder.value(message, point)
    found[~(np.abs(found) < 1e30)] = np.nan
    return {
        p: np.where(known, found[numbers], np.nan).astype(np.float32)
        for p, (numbers, known) in places.items()
    }
