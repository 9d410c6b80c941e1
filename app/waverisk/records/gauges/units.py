"""From a gauge's own unit and missing-value codes to metres."""

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution
from waverisk.records.formats.uploads import refusal
from waverisk.records.gauges.rows import LevelRows
from waverisk.records.reader_interface import METRES, Units
from waverisk.records.text.cell_patterns import NumberColumn

MISSING_CODES = (-99.9999, -99.999, -99.99, -99.9, -32.767, -999, -9999, -99999, -32767, -32768, 9999, 99999)
LARGEST_NUMBER = 9e8  # Rijkswaterstaat writes 999999999 for a missing value
LEAST_SPREAD = 0.02  # metres between the quartiles; any sea moves more than this
NEAR_NEIGHBOURS = 0.2  # metres from the mean of the levels before and after
LARGEST_RANGE = 1700  # centimetres; the Bay of Fundy has 1,630


def level_units(rows: LevelRows, given: Units | None) -> tuple[Units, list[Caution]]:
    stated = rows.stated.units
    if given and stated and given != stated:
        message = f"The file gives water levels in {stated}, but they were read in {given} as asked."
        return given, [Caution("units_overridden", message)]
    if units := given or stated:
        return units, []
    values = in_metres(rows.levels, "m", rows.stated.missing)
    values = values[np.isfinite(values)]
    if values.size and not (values % 1).any() and np.ptp(np.quantile(values, [0.1, 0.9])) > LARGEST_RANGE:
        message = (
            f"The unit of {rows.level_column} is not stated. Its whole numbers span more than any tide in "
            "centimetres, so they were read as millimetres. Set level_units to confirm or change that."
        )
        return "mm", [Caution("units_assumed", message)]
    raise refusal(
        f"The unit of {rows.level_column} is not stated, and feet cannot be told from metres. "
        "Set level_units to m, cm, mm or ft.",
        "unknown_units",
        "level_units",
    )


def in_metres(column: NumberColumn, units: Units, missing: tuple[float, ...]) -> Floats:
    """In cm or mm, 1,234 is a whole number if the other cells are whole and decimals would show no tide."""
    values, maybe_thousands = column.values, column.maybe_thousands
    if units in ("cm", "mm") and maybe_thousands.any() and not (values[~maybe_thousands] % 1 > 0).any():
        doubtful = values[maybe_thousands]
        spread = np.ptp(np.quantile(doubtful, [0.25, 0.75])) * METRES[units]
        if np.abs(doubtful).min() >= 1 and spread < LEAST_SPREAD:
            values = np.where(maybe_thousands, np.rint(1000 * values), values)
    levels = without_codes(values, missing) * METRES[units]
    # A sea can stand at -99.9 cm or -999 mm. Such a value is a level if it lies between its neighbours.
    at = 1 + np.flatnonzero(np.isnan(levels[1:-1]))
    at = at[np.isin(values[at], MISSING_CODES) & ~np.isin(values[at], missing)]
    at = at[np.abs(values[at] * METRES[units] - (levels[at - 1] + levels[at + 1]) / 2) < NEAR_NEIGHBOURS]
    levels[at] = values[at] * METRES[units]
    return levels


def without_codes(values: Floats, missing: tuple[float, ...]) -> Floats:
    """With NaN for the usual missing-value codes, and for the file's own."""
    is_missing = np.isin(values, (*MISSING_CODES, *missing)) | ~(np.abs(values) < LARGEST_NUMBER)
    return np.where(is_missing, np.nan, values)
