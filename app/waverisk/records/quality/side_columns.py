"""Columns beside the heights that say how far to trust them: quality flags, stations and parameter names."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from waverisk.engine.arrays import Floats
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column, height_candidates
from waverisk.records.formats.uploads import printable
from waverisk.records.text.cell_patterns import Cells
from waverisk.records.text.decoding import decode

_FLAG = re.compile(r"\b(qc|qf|flags?|quality)\b")
_STATION = re.compile(r"(station|stn|buoy|site|platform|location)( ?(id|name|code|no|number))?")
_PARAMETER = re.compile(r"(parameter|variable|quantity)( ?(name|code))?")


def flag_column(
    columns: Sequence[Column], height: Column, values: Callable[[Column], Floats]
) -> tuple[Column | None, list[Caution]]:
    """The height's own flags are applied if good values are 1 or 2. Others follow no common scale."""
    subjects = {column: _FLAG.sub("", column.bare).strip() for column in columns if _FLAG.search(column.bare)}
    own = [c for c, s in subjects.items() if s and (s == height.bare or Column(0, s).is_significant_height)]
    general = [column for column, subject in subjects.items() if subject in ("", "data", "code")]
    for column in own:
        flags = values(column)
        if np.isin(flags, (1, 2)).sum() > np.sum(flags == 0):
            return column, []
    message = "The quality flags in {} were not applied, since their scale is not known. "
    remedy = "Take out the rows that they reject, or set keep_flagged."
    return None, [Caution("flags_not_applied", message.format(c.label) + remedy) for c in (own + general)[:1]]


def label_columns(columns: Sequence[Column]) -> list[Column]:
    """Those that name each row's station or quantity."""
    return [c for c in columns if _STATION.fullmatch(c.bare) or _PARAMETER.fullmatch(c.bare)][:4]


def some_labels(cells: Cells) -> set[str]:
    """The first label, and another if there is one."""
    filled = cells[np.strings.strip(cells, b' "') != b""]
    return {decode(cell).strip(' "') for cell in (*filled[:1], *filled[filled != filled[:1]][:1])}


def label_warnings(labels: Mapping[Column, set[str]]) -> list[Caution]:
    warnings = []
    for column, found in labels.items():
        said = (
            f"The column {column.label} holds {' and '.join(repr(printable(x)) for x in sorted(found)[:2])}"
        )
        if len(found) > 1:
            message = f"{said}, yet all rows were read as one record. Upload one of them at a time."
            warnings.append(Caution("labels_differ", message))
        elif _PARAMETER.fullmatch(column.bare) and not all(height_candidates([Column(0, x)]) for x in found):
            message = f"{said}, yet its values were taken as the significant wave height."
            warnings.append(Caution("column_assumed", message))
    return warnings
