"""Quality flags that explain themselves, by CF's flag_values, flag_masks and flag_meanings (section 3.5)."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from waverisk.records.column_names import Column
from waverisk.records.labels import Labels
from waverisk.records.netcdf.variables import Variables, attribute
from waverisk.records.quality import flag_scales as scales
from waverisk.records.quality.flag_scales import Scale, Target
from waverisk.records.quality.flag_words import scale_of_words
from waverisk.records.quality.flags import (
    MAX_FLAG_COLUMNS,
    FlagColumn,
    find_flag_columns,
    without_single_tests,
)
from waverisk.records.quantities import Source
from waverisk.records.reader_interface import Choices, Quantity

_QUALITY = re.compile(r"qc|qual|flag|status|error|fault")


def find_flags(
    variables: Variables,
    columns: Sequence[Column],
    height: Column,
    sources: Mapping[Quantity, Source],
    scale: Scale | None,
    read: Callable[[Column, Column], Labels],
    choices: Choices,
) -> dict[FlagColumn, Labels]:
    """The flags that are named after a quantity, or listed among its ancillary variables.

    `read` takes a column of flags and the column that it is about.
    """
    found = find_flag_columns(columns, height, sources, scale, choices)
    subjects: dict[Target, Column] = {"height": height}
    subjects |= {quantity: source.column for quantity, source in sources.items()}
    for subject, owner in subjects.items():
        if choices.keep_flagged or (subject == "height" and choices.flag_column):
            continue
        listed = attribute(variables[owner.name], "ancillary_variables").replace(",", " ").split()
        known = [flag.column for flag in found if flag.subject in (subject, "height")]
        found += [
            FlagColumn(column, subject, scale=scale)
            for column in columns
            if column.name in listed and column not in known and _holds_flags(variables[column.name], column)
        ]
    flags = {}
    for flag in without_single_tests(found)[:MAX_FLAG_COLUMNS]:
        labels = read(flag.column, subjects[flag.subject])
        stated = _stated_scale(variables[flag.column.name], flag.column, labels)
        flags[replace(flag, scale=stated or flag.scale)] = labels
    return flags


def _holds_flags(variable: Any, column: Column) -> bool:
    meanings = attribute(variable, "flag_meanings").split()
    is_named = _QUALITY.search(column.said) and (meanings or variable.dtype.kind != "f")
    return bool(is_named or "flag_masks" in variable.ncattrs() or any(map(scales.is_verdict, meanings)))


def _codes(variable: Any, name: str) -> list[int]:
    values = variable.getncattr(name) if name in variable.ncattrs() else []
    codes = re.findall(r"-?\d+", values) if isinstance(values, str) else np.atleast_1d(values).tolist()
    return [int(code) for code in codes]


def _stated_scale(variable: Any, column: Column, labels: Labels) -> Scale | None:
    text = attribute(variable, "flag_meanings")
    values, masks = _codes(variable, "flag_values"), _codes(variable, "flag_masks")
    count = len(values or masks)
    meanings = next((m for m in (text.split(), re.split("[,;]", text)) if len(m) == count), None)
    if not meanings or (values and masks and len(values) != len(masks)):
        return None
    if not masks and not any(map(scales.is_verdict, meanings)):
        return scale_of_words(column, dict(zip(map(str, values), meanings, strict=True)))
    conditions = {}
    for label in labels.names:
        if re.fullmatch(r"-?\d+", label):
            flag = int(label)
            holds = [
                (flag & masks[n] if masks else flag) == values[n] if values else flag & masks[n]
                for n in range(count)
            ]
            if masks or any(holds):
                conditions[label] = [meaning for meaning, held in zip(meanings, holds, strict=True) if held]
    return scales.from_meanings("by its flag_meanings", conditions)
