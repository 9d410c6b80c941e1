"""What stands in the place of a column's unit and is not understood, as opposed to a remark in brackets."""

import re
from collections.abc import Sequence

from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, words
from waverisk.records.dimensions import OTHER_LENGTHS, dimension_of
from waverisk.records.formats.uploads import printable
from waverisk.records.glossary import in_english

_NO_UNIT = re.compile(r"1?|none|nan|n ?a|null|unknown|undefined|units?|si|float\d*|double|number|numeric")
_REMARK = re.compile(
    r"(mod[eè]l|obs|meas|mesur|medid|gemessen|gemeten|sim|calc|comput|estim|pred|correct|calib|adjust|valid"
    r"|interp|filt|smooth|sig|spec|wave|wind|total|comb|sea|off|near|in?shore|deep|shallow|coast|north|south"
    r"|east|west|buoy|station|site|sat|alt|radar|reanal|analy|orig|zero|mean|av|max|peak|dom|energy|period"
    r"|height|speed|surf|sust|sensor|anem|visual|local|outer|inner|harbo|final|clean|prelim"
    r"|input|output|gau?ge|instr|record|field|lab|target|design|source|bound|point|node|grid|global|region)\w*"
    r"|\w+(ed|cast|ly)|raw|qc|new|old|data|value|all|ref|true|toe|port|daily|annual|insitu|scalar|vector"
    r"|boya|boia|bouee|boje|boei|boa|adcp|awac|swan|wam|era|mike|ndbc|noaa|ecmwf|cmems|[htu]\w?|hmo|swh|[a-e]"
)


def unknown_unit(column: Column, columns: Sequence[Column] = ()) -> str | None:
    """Of a column whose unit was not recognised. `columns` are those of its table.

    Whatever a units row or attribute holds is a unit, but for the usual remarks. In brackets, a unit is
    one word in lower case: names with capitals or digits, phrases, and words that other quantities share are
    remarks.
    """
    unit = column.unit.strip("()[] ")
    if not _is_remark(unit):
        return unit
    others = (other for other in columns if other != column and not other.is_highest_wave)
    shared = {text for other in others for text in other.in_brackets} if column.in_brackets else set()
    for text in column.in_brackets:
        is_word = re.fullmatch(r"[^\W\d_]+\.?(/[^\W\d_]+)?", text) and text == text.lower()
        is_remark = text in shared or _is_remark(text)
        if OTHER_LENGTHS.fullmatch(text) or (is_word and not is_remark and not dimension_of(text)):
            return text
    return None


def _is_remark(text: str) -> bool:
    said = in_english(words(text))
    return bool(_NO_UNIT.fullmatch(said) or _REMARK.fullmatch(said.partition(" ")[0]))


def unit_assumed(column: Column, unknown: str, assumed: str, remedy: str) -> Caution:
    message = (
        f"{column.label} was read in {assumed}, but the file gives {printable(unknown)!r}, which is not "
        f"understood. If that is another unit, {remedy}."
    )
    return Caution("units_assumed", message)
