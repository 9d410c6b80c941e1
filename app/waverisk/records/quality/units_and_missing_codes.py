"""The unit of the heights, and the codes that stand for a missing one."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, units_in, words
from waverisk.records.dimensions import OTHER_LENGTHS
from waverisk.records.formats.uploads import printable, refusal
from waverisk.records.glossary import in_english
from waverisk.records.limits import MAX_HEIGHT
from waverisk.records.reader_interface import METRES, Choices, Fate, Rows, Units
from waverisk.records.unknown_units import unit_assumed, unknown_unit

# Nines in any number, with the point anywhere.
NINES = np.array([float(f"{'9' * whole}.{'9' * decimals}") for whole in range(1, 8) for decimals in range(5)])
OTHER_CODES = (327.67, 655.35, 32767, 65535)


def height_units(
    column: Column,
    notes: Sequence[str],
    choices: Choices,
    in_cells: Iterable[str] = (),
    columns: Sequence[Column] = (),
) -> tuple[Units, list[Caution]]:
    """By the option; else by the cells or the header; else by a note above the header; else metres."""
    said = units_in(" ".join(in_cells)) | column.units or _units_in_notes(column, notes)
    if choices.units:
        if not said or said == {choices.units}:
            return choices.units, []
        stated = " or ".join(sorted(said))
        message = f"{column.label} is in {stated} by the file, but was read in {choices.units} as asked."
        return choices.units, [Caution("units_overridden", message)]
    if column.scaled_unit:
        detail = f"The header of {column.label} gives a power of ten, which may be its unit or its precision."
        raise refusal(f"{detail} Set units.", "ambiguous_units", "units")
    if len(said) > 1:
        raise refusal(
            f"The file gives both {' and '.join(sorted(said))} for {column.label}. Set units.",
            "ambiguous_units",
            "units",
        )
    if not (column.units or in_cells) and (unknown := unknown_unit(column, columns)):
        if OTHER_LENGTHS.fullmatch(unknown):
            detail = f"{column.label} is in {unknown}, which is not read. Convert the heights to metres."
            raise refusal(f"{detail} If they are in another unit, set units.", "ambiguous_units", "units")
        if not said:
            return "m", [unit_assumed(column, unknown, "metres", "set units")]
    if not said and (line := next((n for n in notes if units_in(n[:300]) & {"ft", "cm"}), None)):
        message = (
            f"{column.label} was read in metres, though a note says {printable(line)!r}. If that is its "
            "unit, set units."
        )
        return "m", [Caution("units_assumed", message)]
    return (said.pop() if said else "m"), []


def _units_in_notes(column: Column, notes: Sequence[str]) -> set[Units]:
    """From `Hs in feet` or `Units: cm`, but not from `Waves at Ft. Pierce` or `Missing values: MM`."""
    clauses = [part for line in notes for part in re.split(r"[;.] |, (?=\w+ (?:\w+ )?(?:in|\())", line[:300])]
    clauses = [c for c in clauses if not re.search("(?i)depth|missing|format|tide|level|elevation", c)]
    names = "|".join(["hs", "hm0", r"waves?(?! (period|dir))", *filter(None, [re.escape(column.bare)])])
    for subject in (names, "heights?|units?|values|data"):
        about = " ; ".join(
            clause for clause in clauses if re.search(rf"\b({subject})\b", in_english(words(clause)))
        )
        stated = re.findall(
            r"(?i)(?:\b(?:in|en|em|i) |[(\[:=,\t;] *)([^\W\d_]+)(?= *(?:[)\],;\t\".]|and\b|$))", about
        )
        if found := units_in(" ; ".join(stated)):
            return found
    return set()


def among(values: Floats, codes: Iterable[float]) -> Flags:
    """Equal but for the rounding of single precision."""
    found = np.zeros(values.shape, bool)
    for code in codes:
        found |= np.abs(values - code) <= 1e-7 * abs(code)
    return found


def screen_heights(rows: Rows, choices: Choices, *, is_list: bool) -> None:
    """Drop missing and impossible heights, and turn the others into metres.

    A list may hold another quantity than waves, so it has no upper limit.
    """
    heights, factor = rows.heights, METRES[rows.table.units]
    rows.drop(~(heights >= 0) | among(heights, choices.missing_values), Fate.MISSING_HEIGHT)
    high = heights > MAX_HEIGHT / factor
    if high.any():
        values = heights[high]
        codes = among(values, NINES) | among(values, OTHER_CODES) | (values > 1e9)
        coded = np.zeros(heights.size, bool)
        coded[high] = codes
        rows.drop(coded, Fate.MISSING_HEIGHT)
        if not is_list:
            rows.drop(high, Fate.IMPOSSIBLE_HEIGHT)
    if factor != 1:
        # Rounded, so that 400 cm is not above a threshold of 4 m.
        rows.heights = np.round(np.clip(heights, 0, 1e9) * factor, 9)
