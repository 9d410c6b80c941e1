"""The options of every upload of a wave record. None is needed for a file that leaves nothing open."""

import math
from dataclasses import fields
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from waverisk.calculations.framework.base import FormOptions, Number
from waverisk.calculations.inputs.samples import ObservedYears
from waverisk.engine.errors import InputError
from waverisk.records.reader_interface import Choices, DateOrder, Units
from waverisk.records.record import SampleKind, Sampling, refuse_changed

Name = Annotated[str, Field(min_length=1, max_length=200)]

MAX_MISSING_VALUES = 10


class RecordOptions(FormOptions):
    """How to read the files."""

    column: Name | None = None
    """The significant wave height: a column's name, or its number from 1. By default found by its name."""
    period_column: Name | None = None
    """The wave period, in seconds. By default the zero-crossing period, else the peak or a mean period."""
    direction_column: Name | None = None
    """The direction that waves come from, in degrees. By default the mean direction, else the peak's."""
    wind_column: Name | None = None
    """The wind speed, in m/s unless its header says otherwise. By default found by its name."""
    time_columns: Name | None = None
    """Names or numbers, with commas between: a date, a date and a time of day, or year, month, day, hour.
    `none` for a list without times."""
    units: Units | None = None
    """Of the heights in the files. By default what the files say, else metres. All else is in metres."""
    date_order: DateOrder | None = None
    """For dates such as 01/02/03. By default decided from the whole file."""
    utc_offset_hours: float | None = Field(None, ge=-14, le=14)
    """The hours by which the times of the waves are ahead of UTC, for files that name no time zone."""
    missing_values: Name | None = None
    """Codes for a missing value besides 99, 999 and negative numbers, with commas between."""
    sheet: Name | None = None
    """A workbook's sheet, by name or number; `*` reads all that have wave heights as one record."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north. The nearest sea point of a grid, or the nearest place in a table, is taken."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east."""
    station: Name | None = None
    """One of several stations in the files: its name, or in NetCDF also its number from 1."""
    flag_column: Name | None = None
    """The quality flags of the heights: a column's name or number. By default found by its name."""
    good_flags: Name | None = None
    """The flags of the rows to keep, with commas between, such as `0,1`; `blank` stands for an empty cell.
    By default the file's own scale or its producer's decides."""
    keep_flagged: bool = False
    """Keep values that the file's quality flags call suspect or bad."""
    remove_spikes: bool = False
    """Drop spikes and bursts that stand far above their neighbours. Otherwise they are only reported."""
    remove_flat_lines: bool = False
    """Drop stretches of a day or more with one unchanging height. Otherwise they are only reported."""
    remove_doubtful: bool = False
    """Drop all the values that the screen doubts, such as a stretch in another unit. Otherwise they are kept,
    and a warning says how far they move the answer."""

    @field_validator("missing_values")
    @classmethod
    def _codes_are_numbers(cls, text: str | None) -> str | None:
        _codes(text)
        return text

    @model_validator(mode="after")
    def _position_is_whole(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            lacking = "latitude" if self.latitude is None else "longitude"
            raise InputError("Give both latitude and longitude.", pointer=f"/{lacking}")
        return self

    @model_validator(mode="after")
    def _flags_are_obeyed_or_not(self) -> Self:
        if self.keep_flagged and (self.flag_column or self.good_flags):
            raise InputError(
                "keep_flagged ignores all flags. Leave it out, or leave out flag_column and good_flags.",
                pointer="/keep_flagged",
            )
        return self

    def choices(self) -> Choices:
        given = {field.name: getattr(self, field.name) for field in fields(Choices)}
        return Choices(**{**given, "missing_values": _codes(self.missing_values)})


def _codes(text: str | None) -> tuple[float, ...]:
    try:
        codes = tuple(map(float, (text or "").replace(",", " ").split()))
    except ValueError:
        codes = (math.nan,)
    if len(codes) > MAX_MISSING_VALUES or not all(abs(code) < 1e100 for code in codes):
        raise InputError(f"Give up to {MAX_MISSING_VALUES} numbers with commas between, such as 0,9.99.")
    return codes


class PeakOptions(RecordOptions):
    """How to read the files, and which extremes to take from them."""

    sample_kind: SampleKind | None = None
    """By default storm `peaks`, except that a list with one value a year is `annual_maxima`."""
    threshold: Number | None = None
    """In metres. Storms are the spells strictly above it. Chosen from the record if not given."""
    separation_hours: float = Field(48, ge=0, le=8766)
    """A new storm starts when more than this passes between two values above the threshold."""
    years: ObservedYears | None = None
    """The observed time that a list of peaks was picked from, in years. A series gives its own."""
    year_start_month: int = Field(1, ge=1, le=12)
    """The month in which a year starts, for coverage and annual maxima. Choose one in the calm season."""
    min_coverage: float = Field(0.8, ge=0, le=1)
    """The share of a year that must be observed for its maximum to count, 0 to 1."""

    def sampling(self) -> Sampling:
        return Sampling(**{field.name: getattr(self, field.name) for field in fields(Sampling)})

    def refuse_changed(self, names: tuple[str, ...], reason: str) -> None:
        refuse_changed(self.sampling(), names, reason)
