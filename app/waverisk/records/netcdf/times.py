"""The time coordinate, in any unit and calendar of the CF conventions."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.errors import Caution
from waverisk.engine.extremes.peaks import DAY, month_starts
from waverisk.records.column_names import Column, named
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.netcdf.variables import Variables, attribute
from waverisk.records.reader_interface import NO_TIME
from waverisk.records.time.columns import MAX_YEAR, SECONDS
from waverisk.records.time.zones import Zone, stated_zone

MODEL_YEAR_DAYS = {"noleap": 365, "365_day": 365, "360_day": 360, "all_leap": 366, "366_day": 366}
_ORIGIN = re.compile(
    r"(?P<date>-?\d+-\d\d?-\d\d?)"
    r"(?:[ t_]+(?P<hour>\d\d?)(?::?(?P<minute>\d\d?)(?::?(?P<second>\d\d?)(?:\.\d*)?)?)?)? *(?P<zone>.*)",
    re.IGNORECASE,
)
# Not local_time_zone, which IMOS gives beside times in UTC.
_ZONE_ATTRIBUTE = re.compile(r"(?i)time_?zone|tz|utc_offset(_hours)?")


def find_time(variables: Variables, columns: Sequence[Column], heights: Any, wanted: str | None) -> Any:
    """It has one dimension, or two where each station has times of its own."""
    found = [
        variable
        for column in ([named(columns, wanted, "time_columns")] if wanted else columns)
        if (variable := variables[column.name]).ndim in (1, 2)
        and set(variable.dimensions) <= set(heights.dimensions)
        and " since " in column.unit.lower()
    ]
    if not found:
        raise refusal(
            f"{printable(heights.name)} has no time coordinate with units such as 'hours since 1900-01-01'. "
            "Give its time variable such a units attribute, or save the record as CSV.",
            "unreadable_times",
            "time_columns",
        )
    return max(
        found,
        key=lambda v: (-v.ndim, v.size, attribute(v, "standard_name") == "time", v.name in v.dimensions),
    )


def _origin(since: str) -> tuple[str, Zone | None]:
    """The origin as cftime reads it, and its zone. cftime drops a lone hour and most zones in silence."""
    match = _ORIGIN.fullmatch(since.strip())
    if not match:
        return since.upper(), None
    clock = ":".join(match[part] or "0" for part in ("hour", "minute", "second"))
    return f"{match['date']} {clock}", stated_zone([f"time zone: {match['zone']}"]) if match["zone"] else None


def zone_of(variable: Any, dataset: Any) -> Zone | None:
    """By the units of the time, else by its other attributes, else by those of the file."""
    if zone := _origin(attribute(variable, "units").partition(" since ")[2])[1]:
        return zone
    texts = [variable.name, *(attribute(variable, name) for name in ("long_name", "comment", "description"))]
    for owner in (variable, dataset):
        named = [name for name in owner.ncattrs() if _ZONE_ATTRIBUTE.fullmatch(name)]
        texts += [f"time zone: {attribute(owner, name)}" for name in named]
    return stated_zone(texts)


def read_times(variable: Any, counts: Floats) -> tuple[Integers, list[Caution]]:
    """Seconds since 1970, in the file's own zone, for the `counts` of the variable's unit."""
    import netCDF4

    unit, _, since = attribute(variable, "units").lower().partition(" since ")
    calendar = attribute(variable, "calendar").lower() or "standard"
    year_days = MODEL_YEAR_DAYS.get(calendar)
    origin_text = _origin(since)[0]
    try:
        start = netCDF4.num2date([0], f"days since {origin_text}", calendar)
        origin = np.asarray(netCDF4.date2num(start, "seconds since 1970-01-01", calendar)).item()
        seconds = origin + SECONDS[unit.strip()[:3]] * counts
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
