"""Which columns are the quality flags of the levels, and which rows they rule out."""

import re
from collections.abc import Sequence

import numpy as np

from waverisk.engine.arrays import Flags
from waverisk.engine.errors import Caution
from waverisk.records.column_names import Column
from waverisk.records.formats.uploads import printable
from waverisk.records.gauges.level_column import FLAG_NAME, is_other_quantity
from waverisk.records.gauges.producers import Producer
from waverisk.records.gauges.rows import LevelFlags
from waverisk.records.quality import flag_scales
from waverisk.records.quality.flag_scales import SUBJECT, Scale
from waverisk.records.quality.flags import MAX_FLAG_COLUMNS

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


def _is_about(flag: Column, level: Column, values: Sequence[Column]) -> bool:
    subject = " ".join(FLAG_NAME.sub(" ", flag.english).split())
    owners = [c for c in values if subject and f"{c.english} ".startswith(f"{subject} ")]
    if owners:
        return level in owners
    return subject == "code" or not is_other_quantity(Column(0, subject.removesuffix("code")))


def flagged_rows(flags: Sequence[LevelFlags], present: Flags) -> tuple[Flags, list[str], list[Caution]]:
    """The rows that are ruled out, and the columns that were applied. `present` rows have a level."""
    flagged, applied, warnings = np.zeros(present.size, bool), [], []
    for column in flags:
        counts = {label: count for label, count in column.labels.counts(present).items() if label}
        scale, total = column.scale, sum(counts.values())
        # A table may merely share a producer's column names.
        if not scale or 2 * sum(counts.get(label, 0) for label in (*scale.good, *scale.rejects)) < total:
            scale = _assumed_scale(counts)
        rejected = [label for label in counts if scale.rejects.get(label)]
        unknown = [label for label in counts if label not in scale.good and label not in scale.rejects]
        flagged |= column.labels.where(label for label, targets in scale.rejects.items() if targets)
        if len(unknown) < len(counts) or not counts:
            applied.append(column.name)
        if scale is not column.scale and any(map(str.isdigit, rejected)):
            message = (
                f"The file does not say what the flags in {column.name} mean. As in QARTOD and Copernicus, "
                f"{_listed(rejected, counts)} were taken for suspect or bad and dropped. If they are good, "
                "set keep_flagged_levels."
            )
            warnings.append(Caution("flag_scale_assumed", message))
        if unknown:
            message = (
                f"The meaning of some flags in {column.name} is not known, so {_listed(unknown, counts)} "
                "were kept. Delete the rows whose flag rules them out."
            )
            warnings.append(Caution("flags_not_applied", message))
    return flagged, applied, warnings


def _assumed_scale(counts: dict[str, int]) -> Scale:
    """Words speak for themselves. Numbers are taken as most scales have them, if most rows are then good."""
    verdicts = [label for label in counts if flag_scales.is_verdict(label) or flag_scales.is_unchecked(label)]
    bad = [label for label in verdicts if flag_scales.rejected_by(label)]
    good = [label for label in verdicts if label not in bad]
    usual = flag_scales.QARTOD
    if 2 * sum(counts.get(label, 0) for label in usual.rejects) <= sum(counts.values()):
        bad += usual.rejects
        # 0 is good and 1 bad in some files, and the other way round in others.
        good += ["0", "2"] if counts.get("0", 0) > counts.get("1", 0) else usual.good
    return Scale("assumed", tuple(good), dict.fromkeys(bad, SUBJECT))


def _listed(labels: Sequence[str], counts: dict[str, int]) -> str:
    names = ", ".join(printable(label, 30) for label in labels[:MOST_LISTED])
    return f"{sum(counts[label] for label in labels):,} levels flagged {names}" + ", …" * (
        len(labels) > MOST_LISTED
    )
