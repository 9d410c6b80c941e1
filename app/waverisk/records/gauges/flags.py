"""Which columns are the quality flags of the levels, and which rows they rule out."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from waverisk.engine.arrays import Flags
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import printable
from waverisk.records.gauges.level_column import FLAG_NAME, is_other_quantity, names_a_level
from waverisk.records.gauges.producers import Producer
from waverisk.records.gauges.rows import LevelFlags
from waverisk.records.quality import flag_scales
from waverisk.records.quality.flag_scales import Scale
from waverisk.records.quality.flag_words import (
    PERHAPS_FLAG,
    filled_values,
    holds_flags,
    is_filled,
    plain_scale,
)
from waverisk.records.quality.flags import MAX_FLAG_COLUMNS, is_perhaps_flag

MOST_LISTED = 6


def find_flag_columns(
    columns: Sequence[Column], level: Column, producer: Producer
) -> dict[Column, Scale | None]:
    """Each with its scale, if the producer's is known."""
    found: dict[Column, Scale | None] = {
        column: scale
        for name, scale in producer.flags.items()
        for column in columns
        if re.fullmatch(name, column.bare)
    }
    if not found:
        flags = [column for column in columns if column != level and FLAG_NAME.search(column.english)]
        flags = [column for column in flags if column.bare not in (producer.reviewed or ())[:1]]
        values = [column for column in columns if column.name and column not in flags]
        found = {flag: None for flag in flags if _is_about(flag, level, values)}
        found |= {c: None for c in columns if c != level and _may_judge(c, level, columns)}
    names = [re.sub(r" \d+$", "", column.bare) for column in found]
    # Where a flag of one name follows each value, the level's is its neighbour.
    own = [
        column
        for column, name in zip(found, names, strict=True)
        if names.count(name) == 1
        or (
            all(other in found for other in columns if level.number < other.number < column.number)
            and (column.number > level.number or all(other.number < level.number for other in found))
        )
    ]
    return {column: found[column] for column in own[:MAX_FLAG_COLUMNS]}


def _may_judge(column: Column, level: Column, columns: Sequence[Column]) -> bool:
    """`status` and `level_valid` may be about the level, but `battery status` is not."""
    if not is_perhaps_flag(column):
        return False
    subject = " ".join(
        re.sub(rf"{PERHAPS_FLAG.pattern}|\b(data|sensor|gauge|code)\b", " ", column.english).split()
    )
    if not subject or f" {subject} " in f" {level.english} ":
        return True
    return names_a_level([subject]) and all(other.english != subject for other in columns)


def _is_about(flag: Column, level: Column, values: Sequence[Column]) -> bool:
    subject = " ".join(PERHAPS_FLAG.sub(" ", FLAG_NAME.sub(" ", flag.english)).split())
    owners = [c for c in values if subject and f"{c.english} ".startswith(f"{subject} ")]
    if owners:
        return level in owners
    return subject == "code" or not is_other_quantity(Column(0, subject.removesuffix("code")))


def flagged_rows(flags: Sequence[LevelFlags], present: Flags) -> tuple[Flags, list[str], list[Caution]]:
    """The rows that are ruled out, and the columns that were applied. `present` rows have a level."""
    flagged, applied, warnings = np.zeros(present.size, bool), [], []
    for flag in flags:
        column, every = flag.column, flag.labels.counts(present)
        if not flag.scale and is_perhaps_flag(column) and not holds_flags(column, every):
            continue
        counts = {label: count for label, count in every.items() if label}
        scale, total, plain = flag.scale, sum(counts.values()), None
        # A table may merely share a producer's column names.
        if not scale or 2 * sum(counts.get(label, 0) for label in (*scale.good, *scale.rejects)) < total:
            plain = plain_scale(column, every)
            scale = _assumed_scale(column, counts, plain)
        warnings += filled_values(column, scale, counts, "keep_flagged_levels")
        rejected = [label for label in counts if scale.rejects.get(label)]
        unknown = [label for label in counts if label not in scale.good and label not in scale.rejects]
        flagged |= flag.labels.where(label for label, targets in scale.rejects.items() if targets)
        if len(unknown) < len(counts) or not counts:
            applied.append(column.label)
        if scale is not flag.scale and scale is not plain and any(map(str.isdigit, rejected)):
            message = (
                f"The file does not say what the flags in {column.label} mean. As in QARTOD and Copernicus, "
                f"{_listed(rejected, counts)} were taken for suspect or bad and dropped. If they are good, "
                "set keep_flagged_levels."
            )
            warnings.append(Caution("flag_scale_assumed", message))
        if unknown:
            message = (
                f"The meaning of some flags in {column.label} is not known, so {_listed(unknown, counts)} "
                "were kept. Delete the rows whose flag rules them out."
            )
            warnings.append(Caution("flags_not_applied", message))
    return flagged, applied, warnings


def _assumed_scale(column: Column, counts: dict[str, int], plain: Scale | None) -> Scale:
    """Words speak for themselves. Numbers are taken as most scales have them, if most rows are then good."""
    if plain and all(label in (*plain.good, *plain.rejects) for label in counts if label.isdigit()):
        return plain
    unchecked = [label for label in counts if flag_scales.is_unchecked(label) and not is_filled(label)]
    scale, usual = plain or Scale("assumed", tuple(unchecked)), flag_scales.QARTOD
    # The codes of a status are an instrument's own.
    if is_perhaps_flag(column) or 2 * sum(counts.get(label, 0) for label in usual.rejects) > sum(
        counts.values()
    ):
        return scale
    # 0 is good and 1 bad in some files, and the other way round in others.
    good = ("0", "2") if counts.get("0", 0) > counts.get("1", 0) else usual.good
    return replace(scale, good=(*scale.good, *good), rejects={**scale.rejects, **usual.rejects})


def _listed(labels: Sequence[str], counts: dict[str, int]) -> str:
    names = ", ".join(printable(label, 30) for label in labels[:MOST_LISTED])
    return f"{sum(counts[label] for label in labels):,} levels flagged {names}" + ", …" * (
        len(labels) > MOST_LISTED
    )
