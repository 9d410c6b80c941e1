"""Columns that are not used: those that their values belie, names that are not known, and why."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, listed
from waverisk.records.formats.uploads import printable
from waverisk.records.height_column import is_height
from waverisk.records.name_patterns import NO_WAVE_DIRECTION
from waverisk.records.period_values import TOO_STEEP, why_no_period
from waverisk.records.quantities import Source, is_like_period, is_plain_period, out_of_range
from waverisk.records.reader_interface import METRES, NO_TIME, PERIOD_KINDS, Quantity, Rows

SAMPLE_ROWS = 600
# No period of a sea is a smaller part of another. If both are too short, the heights are in doubt.
LEAST_PERIOD_RATIO = 0.55


def drop_out_of_range(rows: Rows, sources: Mapping[Quantity, Source]) -> dict[Quantity, str]:
    """Take out the columns of which many values are out of range, and return why. The rest may be tenths."""
    found: dict[Quantity, str] = {}
    for quantity, source in sources.items():
        values = rows.others[quantity]
        if source.is_out_of_range(values):
            found[quantity] = out_of_range(quantity)
            del rows.others[quantity]
        else:
            values[np.isinf(values)] = np.nan
    for quantity, fault in found.items():
        if quantity == "direction":
            code, name, remedy = (
                "directions_not_in_degrees",
                "wave direction",
                "degrees, or set direction_column",
            )
        elif quantity == "wind_speed":
            code, name, remedy = "wind_not_used", "wind speed", "m/s, or set wind_column"
        elif not rows.period:
            code, name, remedy = "period_not_used", "wave period", "seconds, or set period_column"
        else:
            continue
        message = (
            f"{sources[quantity].column.label} was not taken as the {name}. {fault} Give it in {remedy} to "
            "another column."
        )
        rows.warnings.append(Caution(code, message))
    return found


def drop_false_periods(rows: Rows, sources: Mapping[Quantity, Source]) -> dict[Quantity, str]:
    """Take out the periods that the values of the whole table belie, and return why."""
    at = np.arange(0, rows.heights.size, rows.heights.size // SAMPLE_ROWS | 1)
    at = at[is_height(rows.heights[at]) & (True if rows.times is None else rows.times[at] != NO_TIME)]
    heights, times = (
        METRES[rows.table.units] * rows.heights[at],
        None if rows.times is None else rows.times[at],
    )
    periods: dict[Quantity, Floats] = {
        kind: values[at].astype(np.float64) for kind, values in rows.others.items() if kind in PERIOD_KINDS
    }
    found: dict[Quantity, str] = {}
    for kind, values in periods.items():
        if (source := sources.get(kind)) and not source.is_asked:
            fault = why_no_period(values, heights, None if is_plain_period(source.column) else times)
            if fault := fault or (source.fault if np.isnan(rows.others[kind]).all() else None):
                found[kind] = fault
    sound = [values for kind, values in periods.items() if kind not in found and (values > 0).any()]
    for kind, fault in list(found.items()):
        if fault == TOO_STEEP:
            usual = np.nanmedian(periods[kind])
            is_false = any(usual < LEAST_PERIOD_RATIO * np.nanmedian(values) for values in sound)
        else:
            is_false = (
                bool(sound) or not is_plain_period(sources[kind].column) or not (periods[kind] > 0).any()
            )
        if is_false:
            del rows.others[kind]
        else:
            del found[kind]
    if found and not rows.period:
        kind, fault = next(iter(found.items()))
        message = (
            f"{sources[kind].column.label} was not taken as the wave period. {fault} If it is one, set "
            "period_column to it."
        )
        rows.warnings.append(Caution("period_not_used", message))
    return found


def warn_of_unknown_names(rows: Rows, unused: Sequence[Column]) -> list[Caution]:
    """A table without a period or a direction may hold one under a name that is not known."""
    unknown = [c for c in unused if not c.role and c.of_whole_sea and not c.is_maximum and not c.is_foreign]
    missed = {}
    if not rows.period:
        missed["period"] = [c for c in unknown if is_like_period(c)]
    if "direction" not in rows.others:
        missed["direction"] = [c for c in unknown if _is_like_direction(c)]
    return [
        Caution(
            "column_not_understood",
            f"No wave {quantity} was read. If {listed(found[:3])} holds it, set {quantity}_column to that.",
        )
        for quantity, found in missed.items()
        if found
    ]


def _is_like_direction(column: Column) -> bool:
    is_named = re.search(r"dir(?!ectional)|theta|^dwave", column.english) and not column.named_direction
    other = re.search(r"^(lat|lon|wd\b)|gps|pitch|roll|tilt|compass|temp|sst|sigma|dspr", column.english)
    is_of_waves = not other and not NO_WAVE_DIRECTION.search(column.said)
    return is_of_waves and bool(is_named or ("angle" in column.dimensions and not column.named_direction))


def why_unused(column: Column) -> str | None:
    if (column.named_period and not column.period) or (column.named_direction and not column.direction):
        if column.is_foreign or not column.dimensions:
            return "Its long name says that it is no quantity of the waves."
        return f"Its unit, {printable(min(column.dimensions.values()))}, does not fit its name."
    if column.is_part_of_sea and (
        "swell" in column.said or "wind" not in column.said or "sea" in column.said
    ):
        return "Of a part of the sea only."
    if column.is_other_statistic:
        return "Another statistic than the significant height."
    return "A maximum." if column.is_maximum else None
