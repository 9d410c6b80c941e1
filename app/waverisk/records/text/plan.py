"""Which columns of a text to read, decided from a sample of its first block."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, matching, words
from waverisk.records.formats.uploads import refusal
from waverisk.records.height_column import Height, Numbers, find_height, height_candidates
from waverisk.records.name_patterns import Label
from waverisk.records.producers import Producer, recognise
from waverisk.records.quality.flags import FlagColumn, find_flag_columns
from waverisk.records.quantities import Source, find_sources, with_notes
from waverisk.records.reader_interface import Choices, Quantity
from waverisk.records.text.cell_patterns import Cells, read_directions, read_numbers
from waverisk.records.text.decoding import decode
from waverisk.records.text.layout import Layout
from waverisk.records.text.line_splitting import Block
from waverisk.records.text.spectra import Bands, find_bands
from waverisk.records.time.columns import TimeColumns
from waverisk.records.time.finding import find_time_columns
from waverisk.records.time.stamps import read_stamps
from waverisk.records.time.table_zones import find_zone_column, zones_in_times
from waverisk.records.time.zones import Zone, stated_offset_hours

SAMPLE_SIZE = 200
MAX_NAMES_TRIED = 30
NO_TIME_COLUMNS = "none"
LABELS: tuple[Label, ...] = ("station", "parameter", "unit", "latitude", "longitude")


@dataclass(frozen=True)
class Plan:
    producer: Producer | None
    columns: list[Column]
    time: TimeColumns | None
    height: Height
    bands: Bands | None
    sources: dict[Quantity, Source]
    flags: list[FlagColumn]
    labels: dict[Label, Column]
    """Columns that say where a row is from and, in a long table, what it holds."""
    warnings: list[Caution]
    zones: list[Zone]
    """Those that stand in the cells of the time."""
    zone_column: Column | None


def make_plan(layout: Layout, block: Block, choices: Choices) -> Plan:
    rows = np.flatnonzero(~block.comments())
    rows = rows[
        np.unique(np.r_[:20, : rows.size : max(1, rows.size // SAMPLE_SIZE) | 1].clip(max=rows.size - 1))
    ]
    producer, columns = recognise(with_notes(layout.columns, layout.notes))
    cells = {column.number: block.cells(column.number, rows) for column in columns}

    @cache
    def numbers(number: int) -> Floats:
        return (
            read_directions(cells[number])
            if columns[number].direction
            else read_numbers(cells[number]).values
        )

    def sample(column: Column) -> Floats:
        return numbers(column.number)

    time = _find_time(columns, cells, choices)
    free = [column for column in columns if not (time and column in time.roles.values())]
    zones = zones_in_times(time, cells) if time else []
    zone_column = find_zone_column(free, time, cells) if time and not zones else None
    free = [column for column in free if column != zone_column]
    labels = _find_labels(free, cells, choices)
    has_height = any(column.is_significant_height for column in free)
    bands = find_bands(free, sample, choices) if time and not (has_height or choices.column) else None
    value = next((column for column in free if column.is_a("value")), None)
    if value and not has_height and (named := _names_of_quantities(free, cells)):
        labels.setdefault("parameter", named)
    warnings = []
    if bands:
        height = Height(bands.height)
        if layout.columns[0].bare not in ("yy", "yyyy"):
            message = "The columns were read as spectral densities in m²/Hz, at frequencies in Hz."
            warnings.append(Caution("units_assumed", message))
    elif "parameter" in labels and value and not has_height:
        height = Height((choices.column and matching(free, choices.column)) or value)
    else:
        measured = [column for column in free if column not in labels.values()]
        height = _find_height(columns, measured, time, sample, choices)
    if bands or height.column.is_significant_height:
        labels.pop("parameter", None)
    if "parameter" in labels:
        sources = {}
    else:
        sources = find_sources(free, height.column, sample, choices)
        # Without a header, a title may still say what the values are.
        described = height.column if height.column.name else Column(0, " ".join(layout.head[-2:]).strip())
        if described.name and not choices.column and not height_candidates([described]):
            message = (
                f"{height.column.label} was taken as the significant wave height: it is the only column of "
                "values."
            )
            warnings.append(Caution("column_assumed", message))
        highest = [each.label for each in columns if each.is_significant_height and each.is_maximum]
        if highest and not choices.column and re.search(r"\b(mean|avg|average|median)\b", described.said):
            message = (
                f"{height.column.label} was taken as the significant wave height, but a mean over time hides "
                f"the peaks of storms. If {highest[0]} is its highest value in each step, set column to that."
            )
            warnings.append(Caution("column_assumed", message))
    flags = find_flag_columns(columns, height.column, sources, producer.flags if producer else None, choices)
    return Plan(producer, columns, time, height, bands, sources, flags, labels, warnings, zones, zone_column)


def _find_time(columns: Sequence[Column], cells: Mapping[int, Cells], choices: Choices) -> TimeColumns | None:
    if not choices.time_columns:
        # What the user calls a period, a direction or flags is no time.
        names = (choices.period_column, choices.direction_column, choices.wind_column, choices.flag_column)
        taken = [matching(columns, name) for name in names if name]
        free = [column for column in columns if column not in taken]
        return _time_in_utc(free, cells) or find_time_columns(free, cells, None)
    if choices.time_columns.strip().lower() == NO_TIME_COLUMNS:
        return None
    return find_time_columns(columns, cells, choices.time_columns)


def _time_in_utc(columns: Sequence[Column], cells: Mapping[int, Cells]) -> TimeColumns | None:
    """Where a table gives both local time and UTC, the second leaves nothing open."""
    if not any("local" in words(column.name).split() for column in columns):
        return None
    for column in columns:
        if stated_offset_hours([column.name]) == 0 and read_stamps(cells[column.number]).clocks.max() > 0:
            return TimeColumns({"date": column})
    return None


def _find_labels(
    columns: Sequence[Column], cells: Mapping[int, Cells], choices: Choices
) -> dict[Label, Column]:
    """For each kind, the first column that is not blank throughout the sample."""
    asked = matching(columns, choices.column) if choices.column else None
    labels: dict[Label, Column] = {}
    for label in LABELS:
        for column in sorted(columns, key=lambda column: column.role is None):
            if column.is_a(label) and column != asked and np.strings.strip(cells[column.number], b' "').any():
                labels.setdefault(label, column)
    return labels


def _names_of_quantities(columns: Sequence[Column], cells: Mapping[int, Cells]) -> Column | None:
    """Whatever its own name, a column whose cells name the significant height says what each row holds."""
    for column in columns:
        distinct = np.unique(cells[column.number])[:MAX_NAMES_TRIED].tolist()
        if any(
            Column(0, decode(cell)).is_significant_height for cell in distinct if re.search(b"[A-Za-z]", cell)
        ):
            return None if column.is_a("station") else column
    return None


def _find_height(
    columns: Sequence[Column],
    free: Sequence[Column],
    time: TimeColumns | None,
    sample: Numbers,
    choices: Choices,
) -> Height:
    named = [] if choices.column else height_candidates(free)
    numeric = [] if named else [column for column in free if _is_measured(sample(column), column, len(free))]
    by_year = time and list(time.roles) == ["year"] and len(numeric) == 1
    if by_year and not choices.column and numeric[0].bare in ("max", "maximum", "maxima"):
        return Height(numeric[0])
    height = find_height(columns if choices.column else free, numeric, choices.column, sample)
    if time and height.column in time.roles.values():
        raise refusal(
            f"{height.column.label} is part of the time. Set column to the heights, or time_columns to the "
            "time (none if there is none).",
            "no_height_column",
            "column",
        )
    return height


def _is_measured(values: Floats, column: Column, columns: int) -> bool:
    """A column of numbers, other than one that counts the rows."""
    counts_rows = columns > 1 and column.number == 0 and values.size > 2 and (np.diff(values[:20]) == 1).all()
    return not np.isnan(values).all() and not counts_rows
